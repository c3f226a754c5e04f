"""Stand-ins for the services that curation tasks ask, in the shapes that each one documents."""

import json
import time

from support.loopback import Loopback

# ClamAV finds this by the signature that the tests write. No other scanner takes it for a virus.
MARKER = b"an invented infection for the curation tests"

_RDF = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:skos="http://www.w3.org/2004/02/skos/core#" xmlns:gvp="http://vocab.getty.edu/ontology#"
  xmlns:foaf="http://xmlns.com/foaf/0.1/" xmlns:schema="http://schema.org/"
  xmlns:wgs="http://www.w3.org/2003/01/geo/wgs84_pos#" xmlns:gn="http://www.geonames.org/ontology#"
  xmlns:gndo="https://d-nb.info/standards/elementset/gnd#"
  xmlns:geo="http://www.opengis.net/ont/geosparql#">{}</rdf:RDF>"""
_ENTITIES = {
    "/getty/aat/1": """<gvp:Concept rdf:about="http://vocab.getty.edu/aat/1">
      <skos:prefLabel xml:lang="en">jugs</skos:prefLabel>
      <skos:prefLabel xml:lang="nl">kannen</skos:prefLabel>
      <gvp:broaderPreferred rdf:resource="http://vocab.getty.edu/aat/9"/>
      <skos:scopeNote rdf:resource="http://vocab.getty.edu/aat/scopeNote/5"/></gvp:Concept>
      <gvp:ScopeNote rdf:about="http://vocab.getty.edu/aat/scopeNote/5">
      <rdf:value xml:lang="en">Vessels for pouring.</rdf:value></gvp:ScopeNote>""",
    "/getty/ulan/2": """<gvp:PersonConcept rdf:about="http://vocab.getty.edu/ulan/2">
      <skos:prefLabel>Roe, Ann</skos:prefLabel>
      <foaf:focus><schema:Person rdf:about="http://vocab.getty.edu/ulan/2-agent">
      <gvp:biographyPreferred><gvp:Biography rdf:about="http://vocab.getty.edu/ulan/bio/7">
      <schema:description>Dutch potter, born 1950</schema:description>
      <gvp:estStart>1950</gvp:estStart><gvp:estEnd>2080</gvp:estEnd></gvp:Biography>
      </gvp:biographyPreferred></schema:Person></foaf:focus></gvp:PersonConcept>""",
    "/getty/tgn/3": """<gvp:AdminPlaceConcept rdf:about="http://vocab.getty.edu/tgn/3">
      <skos:prefLabel xml:lang="nl">Delft</skos:prefLabel>
      <foaf:focus rdf:resource="http://vocab.getty.edu/tgn/3-place"/></gvp:AdminPlaceConcept>
      <schema:Place rdf:about="http://vocab.getty.edu/tgn/3-place">
      <wgs:lat>52.0</wgs:lat><wgs:long>4.35</wgs:long></schema:Place>""",
    "/gnd/4-X": """<rdf:Description rdf:about="https://d-nb.info/gnd/4-X">
      <gndo:preferredNameForThePlaceOrGeographicName>Meißen
      </gndo:preferredNameForThePlaceOrGeographicName>
      <geo:hasGeometry rdf:parseType="Resource">
      <geo:asWKT>Point ( +013.473700 +051.161590 )</geo:asWKT></geo:hasGeometry>
      </rdf:Description>""",
    "/gnd/5": """<rdf:Description rdf:about="https://d-nb.info/gnd/5">
      <gndo:preferredNameForThePerson>Doe, Jo</gndo:preferredNameForThePerson>
      <gndo:dateOfDeath>1719-03-13</gndo:dateOfDeath></rdf:Description>""",
    "/geonames/6": """<gn:Feature rdf:about="https://sws.geonames.org/6/"><gn:name>Lima</gn:name>
      <wgs:lat>-12.04</wgs:lat><wgs:long>-77.03</wgs:long></gn:Feature>""",
}


def _claim(value, rank="normal"):
    return {"rank": rank, "mainsnak": {"snaktype": "value", "datavalue": {"value": value}}}


_WIKIDATA = {
    "labels": {tag: {"language": tag, "value": "Max Moe"} for tag in ("en", "fi")},
    "descriptions": [],
    "claims": {
        "P31": [_claim({"id": "Q5"})],
        "P569": [
            _claim({"time": "+1601-01-01T00:00:00Z", "precision": 11}, "deprecated"),
            _claim({"time": "+1606-00-00T00:00:00Z", "precision": 9}),
        ],
        "P570": [{"rank": "normal", "mainsnak": {"snaktype": "somevalue"}}],
    },
}


def _json(status, value):
    return status, {"Content-Type": "application/json"}, json.dumps(value).encode()


class WebServices(Loopback):
    def asked(self, start):
        return [request for request in self.requests if request.path.startswith(start)]

    def answer(self, request):
        if request.path in _ENTITIES:
            return 200, {}, _RDF.format(_ENTITIES[request.path]).encode()
        service = getattr(self, f"_{request.path.split('/')[1]}", None)
        return service(request) if service else (404, {}, b"")

    def _wikidata(self, request):
        known = request.path.endswith("/Q7")
        return _json(200, {"entities": {"Q7": _WIKIDATA}}) if known else (200, {}, b"<html>")

    def _status(self, request):
        return int(request.path.split("/")[2]), {}, b""

    def _slow(self, _request):
        time.sleep(2)
        return 200, {}, b""

    def _loop(self, _request):
        return 302, {"Location": "/loop"}, b""

    def _cookie(self, request):
        if request.headers.get("Cookie") == "seen=1":
            return 200, {}, b""
        return 302, {"Location": "/cookie", "Set-Cookie": "seen=1; Path=/"}, b""

    def _files(self, request):
        size = 3_000_000 if "huge" in request.path else 200_000
        return 200, {}, b"x" * size + MARKER * ("infected" in request.path)

    def _names(self, request):
        if request.headers.get("X-Key") != "k" or request.path != "/names/n12345678":
            return 404, {}, b""
        xml = """<p xmlns="urn:names" xmlns:w="urn:work">
          <label>Roe, Ann</label><born>1950</born><w:job>potter</w:job></p>"""
        return 200, {}, xml.encode()

    def _people(self, request):
        return _json(200, {"@id": request.query["q"], "jobs": [{"name": "a"}, {"name": "b"}]})

    def _libre(self, request):
        body = json.loads(request.body)
        if request.path != "/libre/translate" or body.get("api_key") != "k":
            return _json(403, {"error": "Invalid API key"})
        found = {"detectedLanguage": {"confidence": 90.0, "language": "nl"}}
        text = f"{body['q']} ({body['source']} to {body['target']})"
        return _json(200, {"translatedText": text} | (found if body["source"] == "auto" else {}))

    def _deepl(self, request):
        if request.headers["Authorization"] != "DeepL-Auth-Key k":
            return _json(403, {"message": "Forbidden"})
        assert request.path == "/deepl/v2/translate"
        body = json.loads(request.body)
        texts = [
            f"{text} ({body['source_lang']} to {body['target_lang']})" for text in body["text"]
        ]
        return _json(
            200, {"translations": [{"detected_source_language": "EN", "text": t} for t in texts]}
        )

    def _azure(self, request):
        given = [request.headers[f"Ocp-Apim-Subscription-{name}"] for name in ("Key", "Region")]
        if given != ["k", "westeurope"] or request.query["api-version"] != "3.0":
            return _json(401, {"error": {"code": 401000, "message": "Not authorized"}})
        source, to = request.query["from"], request.query["to"]
        texts = [f"{each['Text']} ({source} to {to})" for each in json.loads(request.body)]
        return _json(200, [{"translations": [{"text": text, "to": to}]} for text in texts])
