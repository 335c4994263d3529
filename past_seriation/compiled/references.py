"""Named tuples of arrays that compiled functions pass to one another by reference.

numba passes a tuple by value, seven numbers for each array, and copies it whole wherever a field is
read. With a model's state and workspaces that is hundreds of numbers a call, and removing the
copies again takes the compiler much of its time. This is a numba extension type.
"""

import zlib
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

T = TypeVar("T", bound=type)


def by_reference(named_tuple: T) -> T:
    """Compiled code can then read the class's fields, but not make, unpack or return one."""

    @typeof_impl.register(named_tuple)
    def typeof(value: Any, context: Any) -> Any:
        return _Reference(types.NamedTuple([typeof_impl(v, context) for v in value], named_tuple))

    return named_tuple


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"&{target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> Any:
        return self.target.instance_class.__name__, (zlib.crc32(self.name.encode()),)


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@unbox(_Reference)
def _unbox(kind: _Reference, value: Any, c: Any) -> Any:
    """The tuple lies on the stack of the kernel's entry, until the kernel returns."""
    if not c.context.enable_nrt:
        return NativeValue(_filled(kind.target, value, c))
    native = c.unbox(kind.target, value)
    address = cgutils.alloca_once_value(c.builder, native.value)

    def release() -> None:
        if native.cleanup:
            native.cleanup()
        c.context.nrt.decref(c.builder, kind.target, c.builder.load(address))

    return NativeValue(c.builder.bitcast(address, cgutils.voidptr_t), native.is_error, release)


def _filled(target: Any, value: Any, c: Any) -> Any:
    """Write each field in place. The dispatcher has just checked their types, so none can fail.

    numba's checks of every array would make a third of a kernel's code.
    """
    address = cgutils.alloca_once(c.builder, c.context.get_value_type(target))
    for index, kind in enumerate(target):
        item = c.pyapi.tuple_getitem(value, index)
        field = cgutils.gep_inbounds(c.builder, address, 0, index)
        if isinstance(kind, types.Array):
            c.pyapi.numba_array_adaptor(item, c.builder.bitcast(field, cgutils.voidptr_t))
        else:
            c.builder.store(c.unbox(kind, item).value, field)
    return c.builder.bitcast(address, cgutils.voidptr_t)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.target, strict=True)).get(name)


@lower_getattr_generic(_Reference)
def _field(context: Any, builder: Any, kind: _Reference, address: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    typed = builder.bitcast(address, context.get_value_type(kind.target).as_pointer())
    value = builder.load(cgutils.gep_inbounds(builder, typed, 0, index))
    # Nothing writes to the tuple, so a loop may read its arrays' addresses once.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    if context.enable_nrt:
        context.nrt.incref(builder, kind.target[index], value)
    return value
