"""Rights that are given in words. The words of languages other than English are model-written."""

import re
from functools import lru_cache

from eck_profiles.values import rights
from eck_profiles.values.text import folded

IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
PUBLIC_DOMAIN = "http://creativecommons.org/publicdomain/mark/1.0/"
_STATEMENT = "http://rightsstatements.org/vocab/{}/1.0/".format

# A wording must be one of these as a whole: "not in the public domain" is none.
_KNOWN = {
    PUBLIC_DOMAIN: """(in the )?public domain( mark)?( 1 0)?|out of copyright
        |copyright (has )?expired
        |no copyright|gemeinfrei|urheberrechtsfrei|domaine public|publieke? domein|rechtenvrij
        |(di )?pubblico dominio|(de )?dominio publico|domena publiczna|volne dilo|kozkincs
        |fritt? fran upphovsratt|upphovsrattsfri|fri for ophavsret|falt i det fri
        |tekijanoikeusvapaa""",
    _STATEMENT("CNE"): """copyright not evaluated|urheberrechtsschutz nicht bewertet
        |droit d auteur non evalue|auteursrecht niet (geevalueerd|onderzocht)""",
    _STATEMENT("InC-OW-EU"): """(eu )?orphan work|verwaistes werk|oeuvre orpheline|verweesd werk
        |opera orfana|obra huerfana|herrelost verk|orpoteos|utwor osierocony""",
    _STATEMENT("InC-EDU"): "in copyright educational use permitted",
    _STATEMENT("NoC-NC"): "no copyright non commercial use only",
    _STATEMENT("NoC-OKLR"): "no copyright other known legal restrictions",
}
# Any wording that has one of these in it.
_RESERVED = r"""all rights reserved|^in copyright|^copyright(ed| protected)?$|^under copyright
    |protected by copyright|rechte vorbehalten|urheberrechtlich geschutzt|droits reserves
    |protege par le droit|sous droits|rechten voorbehouden|auteursrechtelijk beschermd
    |diritti riservati|derechos reservados|direitos reservados|rattigheter forbehallna
    |upphovsrattsskydd|rettigheder forbeholdes|ophavsretligt beskyttet|alle rettigheter
    |opphavsrettslig beskyttet|oikeudet pidatetaan|prawa zastrzezone|prava vyhrazena
    |jog fenntartva|haklari saklidir"""
# What makes a credit line more than a credit.
_CLAIM = r"""copyright|\brights?\b|licen[cszt]|lizenz|lisen[sc]|\bcc ?(by|0)\b|creative ?commons
    |permi[st]|restrict|not (for|be)\b|\brechte?n?\b|urheberr|genehmig|erlaubnis|\bdroits?\b|autoris
    |auteursrecht|toestemming|diritt|derecho|direito|upphovs|rattighet|tillstand|op+havsret
    |rettighe|oikeu[ds]|\bpraw[ao]\b|\bprava\b|\bjog|δικαιωμ|\bправ|bild ?kunst|adagp|pictoright
    |\bdacs\b|\bsabam\b|\bsiae\b|\bvegap\b"""
_CREDIT = r"""(gift|bequest|donat\w+|purchased?|acquired|lent|on loan|courtesy
    |photo(graph)?|image) \
(of|by|from|with|through)\b|(photo(graph)?(er)?|foto(gra+fi?e?)?|credit|kuva|cliche) :
    |(schenkung|geschenk|leihgabe|vermachtnis|don|legs|schenking|legaat|dono|donacion|gava) \
(von|der|des|de|du|van|di|av)\b"""
_METADATA = r"""meta ?(da[td]|donnee|gegeven|tie[td])|erschliessung|notice bibliographique
    |(catalog(ue)?|bibliographic) (record|data)"""
_RIGHTS_FIELD = r"""rights\b|copyright|licen[cszt]|lizenz|lisen[sc]|public domain|gemeinfrei
    |usage (terms|conditions)|(terms|conditions) of use|use ?restrict|rechte?n?(status|hinweis|\b)
    |nutzungsbeding|\bdroits?\b|conditions d utilisation|diritti|derechos|direitos|rattighet
    |op+havsret|upphovsratt|rettighe|oikeu[ds]|\bprawa\b|\bprava\b|szerzoi jog|δικαιωμ|\bправа"""
_RESERVING = re.compile(
    "right|echt|[Dd]roit|[Dd]iritt|erecho|ireito|ttigh|havs|hovs|oikeud|pra[wv]"
)
_CREDIT_FIELD = re.compile(r"cr[eé]dit|holder|inhaber|hebbende|nachweis|courtesy|acknowledg", re.I)
_UNVERSIONED = re.compile(r"cc (by(?: (?:nc|nd|sa))*)(?: (\d) (\d))?(?: \w+)?")


def _pattern(lines: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\\?\n *", "", lines))


_known = {uri: _pattern(lines).fullmatch for uri, lines in _KNOWN.items()}
_is_reserved, _is_claim = _pattern(_RESERVED).search, _pattern(_CLAIM).search
_is_rights_field = _pattern(_RIGHTS_FIELD).search
_is_credit, _names_metadata = _pattern(_CREDIT).match, _pattern(_METADATA).search


@lru_cache(maxsize=4096)
def proposal(wording: str) -> str | None:
    """The statement that a wording seems to mean. Only the museum can decide that it does."""
    words = folded(wording)
    if rights.is_accepted(uri := rights.uri_of(wording.strip(" .")) or ""):
        return uri
    if match := _UNVERSIONED.fullmatch(words):
        version = f"{match[2]}.{match[3]}" if match[2] else "4.0"
        uri = rights.named(f"cc {match[1]} {version}") or ""
        return uri if rights.is_accepted(uri) else None
    known = next((uri for uri, fits in _known.items() if fits(words)), None)
    return known or (IN_COPYRIGHT if reserves_rights(wording) or _has_sign(wording) else None)


def agrees(wording: str, statement: str) -> bool:
    meant = proposal(wording)
    return bool(meant and statement) and rights.conditions(str(meant)) == rights.conditions(
        statement
    )


@lru_cache(maxsize=4096)
def is_mere_credit(text: str, in_credit_field: bool) -> bool:
    """`Gift of A. Roe` says nothing about reuse. `© A. Roe` does, wherever it stands."""
    if _has_sign(text) or _is_claim(folded(text)) or proposal(text):
        return False
    return in_credit_field or bool(_is_credit(" : ".join(map(folded, text.split(":")))))


def reserves_rights(wording: str) -> bool:
    """A bare `© A. Roe` does not: it may stand beside any licence."""
    return bool(_is_reserved(folded(wording)))


def may_reserve_rights(text: str) -> bool:
    """As `reserves_rights`, for the texts of any field. Most are passed over at a glance."""
    return 9 < len(text) < 2000 and bool(_RESERVING.search(text)) and reserves_rights(text)


def names_metadata(text: str) -> bool:
    """Such a text may license the description, and then it is no licence for the files."""
    return bool(_names_metadata(folded(text)))


@lru_cache(maxsize=4096)
def names_rights(label: str) -> bool:
    """Whether a field with this name tells of the rights in the object or its files."""
    words = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    return bool(_is_rights_field(words) or "©" in label) and not _names_metadata(words)


def names_credit(label: str) -> bool:
    return bool(_CREDIT_FIELD.search(label))


def _has_sign(text: str) -> bool:
    return "©" in text or "(c)" in text.lower()
