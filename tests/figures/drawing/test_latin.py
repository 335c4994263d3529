import pytest

from past_seriation.figures.drawing.latin import are_events, look_latin, runs


@pytest.mark.parametrize(
    "marked",
    [
        "*Hipparion*",
        "*Mammuthus primigenius*",
        "*Mammuthus_primigenius*",
        "*Gazella* sp.",
        "*Gazella* sp. A",
        "*Gazella* sp. nov.",
        "*Gazella*_spp.",
        "*Gazella* cf. *deperdita*",
        "cf. *Gazella*",
        "*Equus* aff. *E. stenonis*",
        "*Equus* ex gr. *stenonis*",
        "?*Equus stenonis*?",
        "*N. pachyderma* (sinistral)",
        "*F. kerguelensis*",
        "*Cervus* (*Rusa*) *elaphus*",
        "*Ursus arctos* Linnaeus, 1758",
        "*Ursus arctos* (de Blainville, 1839)",
        "*Thalassiosira oliverana* var. *sparsa*",
        "*Rouxia heteropolara* Gombos var. *minor*",
        "*Globigerina bulloides* s.l.",
        "*Rhizosolenia hebetata* group",
        "*Pinus*-type",
        "*Corylus*/*Myrica*",
        "Bovidae indet.",
        "Poaceae",
        "FAD *Cedarina cordillerae*",
        "*Cedarina cordillerae* LAD",
        "12 *Quercus*",
        "*Hostimella…ocephala* [12]",
        "Other",
        "17ab",
        "",
    ],
)
def test_only_the_latin_words_are_italic(marked):
    pieces = runs(marked.replace("*", ""))
    assert "".join(f"*{text}*" if is_italic else text for text, is_italic in pieces) == marked


def test_lists_of_taxa_look_latin_and_lists_of_types_do_not():
    assert look_latin(["Amphicyon", "Gazella sp.", "Bovidae indet.", "N. pachyderma", "Mammut"])
    assert not look_latin(["Type_II_Yellow", "Biscuit", "Corrugated", "Chert", "Amphora"])
    assert not look_latin(["16c", "17s", "CH7p*", "1"])
    assert are_events(["FAD Aphelaspis", "LAD Aphelaspis", "Ash 1"])
    assert not are_events(["Pikermi", "Samos", "Hill top"])
