"""What museums keep to themselves, known by a field's label or by the look of its value.

The words are in English, German, French, Dutch, Italian, Spanish, Portuguese, Swedish, Danish,
Norwegian, Finnish, Polish and Czech, without accents. All but the English are model-written.
"""

import re
from functools import lru_cache

from eck_profiles.values.text import folded

_PERSON = """(donor|lender|owner|seller|vendor|depositor|borrower|stifter|schenker|spender|leihgeber
    |eigentumer|besitzer|verkaufer|donat(eur|ore|ario)|donante|doador|preteur|prestat|propri?et
    |bruikleengever|eigenaar|givare|giver|langivare|agare|\\bei?j?er\\b|lahjoittaj|lainaaj
    |darczync|wlasciciel|darc[ei])"""
_ADDRESS = "(add?res|anschrift|[ck]onta[ckt]|coordonnee|indirizz|recapit|direccion|endereco|osoite)"
_NOTE = """(not(e|a|iz|iti|at)|remark|comment|[ck]omment|coment|memo|info|use\\b
    |bemerk|anmerk|vermerk
    |remarque|opmerking|observa|anteckning|bemaerk|merknad|huomau|muistiin|uwag|poznamk)"""
_INSIDE = """(\\bintern(al|e[rsn]?|[aoti]s?)?|\\bprivat\\w?|\\bprivee?s?|\\bstaff
    |\\bregistrar|sisai\\w+
    |wewnetrzn\\w+)"""
_LABELS = {
    "a valuation": r"""valuation\b(?<!evaluation)|appraised|appraisal value|^estimation$
        |(market|estimated|replacement|monetary|book|fair|declared|current|purchase) value
        |(schatz|schaetz|markt|zeit|verkehrs|anschaffungs|buch|tax)wert|wertermittlung
        |valeur (estim|venale|marchande)|taxatie|(geschatte|markt|aanschaf|vervangings) ?waarde
        |valutazione|\bstima\b|valor[e]? (e?stima|(di|de) merca|comm?ercial
        |economic)|tasacion|valoracion
        |avaliacao|vardering|vurdering|vaerdisaet|takst|arvonmaarit|arvioitu arvo|wycena|oceneni""",
    "insurance": r"""\binsur(ance|ed|er)|versicher|\bassur(ance|e)|verzeker|assicura|\bseguros?\b
        |\ba?segurado|forsakr|forsikr|vakuutus|ubezpiecz|\bpojis|biztositas""",
    "a price": r"""\bprices?\b|^costs?$|(purchase|acquisition) (cost|amount)|amount paid
        |(kaufs?|erwerbs|erwerbungs|anschaffungs|schatz)(preis|summe|betrag)|^preis\b|^prix( d.*)?$
        |(koop|aanschaf|verwervings)(prijs|bedrag)|^prijs\b|\bprezzo|\bprecio|\bpreco\b
        |(inkops|kobs|kjops|innkjops|anskaffelses)pris|^pris\b|hinta\b|^cena\b""",
    "a storage place": r"""storage(?! (medi|format|jar|vessel))|\bstore( ?room)?$|shelving
        |shelf( (location|number|no)\b|$)|^(rack|vault|physloc|sub ?site)$|home location
        |^unit (type|number|position)$|depot ?(nummer|locatie|standort|plaats|ort)?$
        |lager(ort|platz|ung)|magazin ?(standort|nummer|ort|platz)|\bregal(nummer|fach)?\b
        |stockage|\brangement|(en|de) reserve\b|^reserves?$|standplaats|opslag|magazijn|magazzino
        |scaffale|(^|\b[ie]n )deposito$|almacen|estanteria|armazenamento|magasins?pla
        |forvaring|op[bp]+evaring
        |\bhyll[ae]|sailytyspaikka|varasto|magazyn|przechowywania|\bulozeni|depozitar""",
    "a person's address": rf"""{_PERSON}.*{_ADDRESS}|{_ADDRESS}.*{_PERSON}|\be ?mail\b|\bcourriel
        |\b(tele)?phone( n\w+)?$|\btelefo+n(o|e|nummer|nr)?$|puhelin(numero)?$""",
    "an internal note": rf"""{_INSIDE} ?{_NOTE}|{_NOTE}\w* {_INSIDE}\b|^{_INSIDE}$|\bconfiden[tcz]
        |staff only|not for publi|do not publish|vertraulich|nicht off?entlich|vertrouwelijk
        |riservat[aeo]\b|konfidenti|fortrolig|luottamuksel|\bpoufn|\bduvern""",
}
# As a column's heading or a note's label, these mean the registrar's. Elsewhere they need not.
_LABELS_OF_NOTES = {
    "a valuation": """^(value|wert|valeur|waarde|valore?|varde|va?erdi|arvo|wartosc|hodnota)
        ( (in )?(eur|euros?|gbp|usd|chf|sek|dkk|nok|pln|czk))?$""",
    "a storage place": """^((current|permanent|normal|present) location
        |(aktueller |fester )?standort
        |emplacement( actuel)?|huidige locatie|collocazione|ubicacion( actual)?|placering|plassering
        |sijainti|umisteni|bewaarplaats|aufbewahrungsort|maga[sz]in)$""",
}
_EMAIL = r"(?<![\w./:+-])[\w.+-]+@[\w-]+(\.[\w-]+)*\.[a-z]{2,}\b"
_TELEPHONE = r"""(?<![\w+])\+[1-9]\d{0,2}([ ./-]?\(?\d\)?){8,12}(?!\d)
    |\b(tel|tlf|ph|puh|phone|mobile?|tele[pf]h?o+n[eo]?)\b\.?:? ?[(+]?(\d[ ()./-]{0,2}){7}
    |\(\d{3,5}\) ?\d{3}[ -]?\d{3,4}\b|(?<![\w./-])0\d{2,4} \d{3,4} \d{3,4}(?![\w./-])"""
_SHELF = r"""\b(shelf|rack|bay|box|drawer|cabinet|case|room|regal|fach|schrank|kiste
    |raum|etagere|rayon
    |tiroir|travee|plank|kast|rek|doos|scaffale|estante|prateleira|hyll[aey]|skap|reol|polka) \w?\d
    |\b(store|storeroom|storage|vault|depot|magazi[jn]+|magasin|reserves?|almacen|varasto)\b"""


def _pattern(lines: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\n *", "", lines), re.IGNORECASE)


_labels, _labels_of_notes = (
    {kind: _pattern(lines).search for kind, lines in table.items()}
    for table in (_LABELS, _LABELS_OF_NOTES)
)
_has_email, _has_telephone, _has_shelf = (
    _pattern(lines).search for lines in (_EMAIL, _TELEPHONE, _SHELF)
)
_has_country_code = re.compile(rb"\+[1-9]\d").search
_long_numbers = re.compile(
    r"[0-9][0-9](?!\d\d-\d\d-)(?:[\d ()./-]{9,}|(?<=[.:] \d\d)[\d ./-]{5,})"
).finditer


@lru_cache(maxsize=4096)
def kind_of_label(label: str, of_note: bool = False) -> str | None:
    """`insuranceValue` and `Valeur d'assurance` mark "insurance". None if it is not private."""
    label = re.split("[/#]", label.rstrip("/"))[-1] if "://" in label else label
    if len(label) > 80 or "émail" in label.lower():  # which is enamel
        return None
    words = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    tests = [*_labels.items(), *(_labels_of_notes.items() if of_note else ())]
    return next((kind for kind, fits in tests if fits(words)), None)


def kind_of_contact(text: str) -> str | None:
    if "@" in text and _has_email(text):
        return "an e-mail address"
    for number in _long_numbers(text):  # the full pattern is too slow for all of a text
        if _has_telephone(text, number.start() - len("telephone.: +1 ("), number.end() + 1):
            return "a telephone number"
    return None


@lru_cache(maxsize=1024)
def names_a_shelf(location: str) -> bool:
    return bool(_has_shelf(folded(location)))


def may_have_contact(data: bytes) -> bool:
    """A quick look at a whole record, for the two signs that are rare in one."""
    return b"@" in data or (b"+" in data and bool(_has_country_code(data)))
