"""The APIs of LibreTranslate, DeepL and Azure Translator. Each returns a text and its source."""

import json
from collections.abc import Callable
from typing import Any

from eck_curation import Task
from eck_shared.errors import UpstreamError

Translated = tuple[str, str | None]  # and the language that the service detected

_JSON = {"Content-Type": "application/json"}


def _libretranslate(task: Task, text: str, source: str | None, target: str) -> Translated:
    body = {"q": text, "source": source or "auto", "target": target, "format": "text"}
    if key := task.properties.text("api.key"):
        body["api_key"] = key
    answer = _post(task, task.properties.required("api.url"), "/translate", body, {})
    return answer["translatedText"], answer.get("detectedLanguage", {}).get("language")


def _deepl(task: Task, text: str, source: str | None, target: str) -> Translated:
    key = task.properties.required("api.key")
    usual = "https://api-free.deepl.com" if key.endswith(":fx") else "https://api.deepl.com"
    body = {"text": [text], "target_lang": target.upper()}
    if source:
        body["source_lang"] = source.upper()
    headers = {"Authorization": f"DeepL-Auth-Key {key}"}
    answer = _post(task, task.properties.text("api.url", usual), "/v2/translate", body, headers)
    first = answer["translations"][0]
    return first["text"], first.get("detected_source_language")


def _azure(task: Task, text: str, source: str | None, target: str) -> Translated:
    given = task.properties
    key = given.text("api.key.microsoft") or given.required("api.key")
    headers = {"Ocp-Apim-Subscription-Key": key}
    if region := given.text("api.region"):
        headers["Ocp-Apim-Subscription-Region"] = region
    params = {"api-version": "3.0", "to": target} | ({"from": source} if source else {})
    url = given.text("api.url", "https://api.cognitive.microsofttranslator.com")
    first = _post(task, url, "/translate", [{"Text": text}], headers, params=params)[0]
    return first["translations"][0]["text"], first.get("detectedLanguage", {}).get("language")


SERVICES: dict[str, Callable[[Task, str, str | None, str], Translated]] = {
    "libretranslate": _libretranslate,
    "deepl": _deepl,
    "azure": _azure,
}


def translate(task: Task, service: str, text: str, source: str | None, target: str) -> Translated:
    try:
        translation, detected = SERVICES[service](task, text, source, target)
        return translation.strip(), detected and detected.lower()
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise UpstreamError("bad-answer", f"The answer is not one of {service}.") from error


def _post(
    task: Task, base: str, path: str, body: object, headers: dict[str, str], **options: Any
) -> Any:
    url, headers = base.rstrip("/").removesuffix(path) + path, headers | _JSON
    reply = task.web.request(
        "POST", url, headers=headers, data=json.dumps(body).encode(), **options
    )
    if reply.status != 200:
        said = " ".join(reply.body[:200].decode(errors="replace").split())
        raise UpstreamError("refused", f"{reply.host} answered HTTP {reply.status}. {said}".strip())
    return json.loads(reply.body)
