"""The page's requests, made without a browser."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from typing import Any, NamedTuple

import orjson

from benchmarks.server import Server
from benchmarks.usual import outage_rate

ROUTE = "/_dash-update-component"


def callback_body(source: str, target: str, value: Any) -> bytes:
    """What Dash's renderer posts when `source` changes. Both are an id and a property, as in `path.data`."""
    given, wanted = (dict(zip(("id", "property"), name.split("."), strict=True)) for name in (source, target))
    inputs = [given | {"value": value}]
    return orjson.dumps({"output": target, "outputs": wanted, "inputs": inputs, "changedPropIds": [source]})


def redraw_body(link: str = "", page: str = "", **edits: object) -> bytes:
    """A redraw, with Compare's chart at its size on a 1366 by 768 screen."""
    texts = {key: str(value) for key, value in edits.items()}
    request = {"seq": 1, "page": page, "link": link, "edits": texts, "sizes": {"overlay": [940, 480]}}
    return callback_body("request.data", "answer.data", request)


def post(connection: HTTPConnection, body: bytes) -> dict[str, Any]:
    """The outputs of a callback, by id. A heavy redraw is sent again, as the page does."""
    outputs = _post_once(connection, body)
    if outputs.get("answer", {}).get("data", {}).get("heavy"):
        call = orjson.loads(body)
        call["inputs"][0]["value"]["heavy"] = True
        return _post_once(connection, orjson.dumps(call))
    return outputs


def _post_once(connection: HTTPConnection, body: bytes) -> dict[str, Any]:
    connection.request("POST", ROUTE, body, {"Content-Type": "application/json"})
    response = connection.getresponse()
    content = response.read()
    if response.status != 200:
        raise RuntimeError(f"{response.status}: {content[:200]!r}")
    return orjson.loads(content)["response"]


def answer_in(outputs: dict[str, Any]) -> dict[str, Any]:
    """A redraw's answer. One that failed or refused something must not count as a redraw."""
    answer = outputs["answer"]["data"]
    if fault := answer.get("failure") or answer["errors"] or answer["refused"]:
        raise RuntimeError(f"The redraw failed: {fault}")
    return answer


def redraw(connection: HTTPConnection, link: str = "", page: str = "", **edits: object) -> dict[str, Any]:
    return answer_in(post(connection, redraw_body(link, page, **edits)))


class Seen(NamedTuple):
    values: dict[str, float]
    answer: dict[str, Any]
    seconds: float


def crowd(server: Server, visitors: int, redraws: int) -> list[Seen]:
    """The redraws of visitors who all drag at once, no two scenarios alike."""

    def drag(visitor: int) -> list[Seen]:
        seen, voll = [], 4000.0 + 100 * visitor
        with closing(server.connect()) as connection:
            for move in range(redraws):
                rate, start = outage_rate(visitor * redraws + move), time.perf_counter()
                answer = redraw(connection, f"voll={voll}", outage_rate=rate)
                seen.append(Seen({"voll": voll, "outage_rate": rate}, answer, time.perf_counter() - start))
        return seen

    with ThreadPoolExecutor(visitors) as pool:
        return [each for seen in pool.map(drag, range(visitors)) for each in seen]
