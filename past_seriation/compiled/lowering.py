"""A shorter way from Python to LLVM's code, for functions without reference counts.

It rests on numba's internals, so only `internals` imports it, and does without it if that fails.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import IRLegalization, NativeLowering, NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

#: These free variables, fuse whole-array expressions and inline closures. Lean code has none.
_NEEDLESS = IRLegalization, NopythonRewrites, InlineClosureLikes


def shorten(pipeline: Any) -> None:
    """Take the needless passes out of one of numba's pipelines, and put our lowering in."""
    pipeline.passes = [
        (_LeanLowering if step is NativeLowering else step, description)
        for step, description in pipeline.passes
        if step not in _NEEDLESS
    ]


def _axes(index: Any) -> list[Any]:
    return list(index.types) if isinstance(index, types.BaseTuple) else [index]


class _LeanLower(Lower):
    """numba's own indexing emits dozens of instructions for a cell, which LLVM then removes."""

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if not self._is_cell(value, index):
            return super().lower_getitem(resty, expr, value, index, signature)
        number = self.builder.load(self._address(value, index))
        return self.context.cast(self.builder, number, signature.return_type, resty)

    def lower_setitem(self, target: Any, index: Any, value: Any, signature: Any) -> Any:
        if not self._is_cell(target, index):
            return super().lower_setitem(target, index, value, signature)
        number = self.loadvar(value.name)
        kinds = self.typeof(value.name), self.typeof(target.name).dtype
        number = self.context.cast(self.builder, number, *kinds)
        return self.builder.store(number, self._address(target, index))

    def _is_cell(self, array: Any, index: Any) -> bool:
        """Whether the index picks one number of a contiguous array, with no check of its bounds."""
        kind, axes = self.typeof(array.name), _axes(self.typeof(index.name))
        return (
            type(kind) is types.Array
            and (kind.layout, kind.ndim) == ("C", len(axes))
            and isinstance(kind.dtype, types.Number)
            and all(isinstance(axis, types.Integer) for axis in axes)
            and not self.context.enable_boundscheck
        )

    def _address(self, array: Any, index: Any) -> Any:
        builder, kind, given = self.builder, self.typeof(index.name), self.loadvar(index.name)
        model = self.context.data_model_manager[self.typeof(array.name)]
        data, shape = (model.get(builder, self.loadvar(array.name), f) for f in ("data", "shape"))
        offset = None
        for number, axis in enumerate(_axes(kind)):
            at = given if axis is kind else builder.extract_value(given, number)
            at = self.context.cast(builder, at, axis, types.intp)
            size = builder.extract_value(shape, number)
            if axis.signed:
                at = builder.select(cgutils.is_neg_int(builder, at), builder.add(at, size), at)
            offset = at if offset is None else builder.add(builder.mul(offset, size), at)
        return builder.gep(data, [offset])


@register_pass(mutates_CFG=True, analysis_only=False)
class _LeanLowering(NativeLowering):
    _name = "past_seriation_lowering"
    lowering_class = _LeanLower
