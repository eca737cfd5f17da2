"""pygls's protocol, made to answer every request and to keep to the lifecycle."""

import asyncio
import json
import logging
from concurrent.futures import Future
from enum import Enum
from typing import Any, TypeVar

from cattrs import Converter
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import (
    JsonRPCNotification,
    JsonRPCRequestMessage,
    LanguageServerProtocol,
    default_converter,
)

from grammar_ls.server.client import Client

_log = logging.getLogger(__name__)
_Message = TypeVar("_Message")

#: pygls's own text store miscounts lines, and its own `exit` loses the status. Ours replace them.
_REPLACED = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS,
    types.WINDOW_WORK_DONE_PROGRESS_CANCEL,
    types.EXIT,
)


class JsonText(str):
    """JSON that is written out already, in ASCII."""


class Failure(JsonRpcException):
    """An expected refusal: the client gets the message, and nothing is logged."""

    def __init__(self, message: str, code: int = types.LSPErrorCodes.RequestFailed) -> None:
        super().__init__(message, int(code))


def tolerant_converter() -> Converter:
    """A newer client may send enum values that lsprotocol does not know. They pass as they are."""

    def enum_or_value(value: object, kind: type[Enum]) -> object:
        return next((member for member in kind if member.value == value), value)

    converter: Converter = default_converter()
    for kind in vars(types).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, enum_or_value)
    return converter


class StrictProtocol(LanguageServerProtocol):
    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        super().__init__(server, converter)
        for method in _REPLACED:
            del self.fm.builtin_features[method]
        self.client = Client()
        self.initialized = asyncio.Event()
        self.has_exited = False

    @property
    def is_shut_down(self) -> bool:
        return self._shutdown

    def receive(self, frame: bytes) -> None:
        try:
            data = json.loads(frame.decode("utf-8", "surrogatepass"))
        except (ValueError, RecursionError) as error:
            return self._refuse(None, types.ErrorCodes.ParseError, f"The message is not JSON: {error}")
        identifier = data.get("id") if isinstance(data, dict) and isinstance(data.get("id"), int | str) else None
        if not isinstance(data, dict) or data.get("jsonrpc") != "2.0" or not isinstance(data.get("method", ""), str):
            return self._refuse(identifier, types.ErrorCodes.InvalidRequest, "Expected one JSON-RPC 2.0 object")
        try:
            if message := self._admitted(data, identifier):
                self.handle_message(message)
        except Failure as failure:
            if identifier is None:
                _log.warning("ignored %s: %s", data.get("method"), failure.message)
            else:
                self._refuse(identifier, failure.code, failure.message)
        return None

    def _admitted(self, data: dict[str, Any], identifier: int | str | None) -> Any:
        method = data.get("method")
        if method is None:
            return self._response(data, identifier)
        if method == types.EXIT:
            self.has_exited = True
            return None
        if self._shutdown:
            raise Failure("The server has been shut down", types.ErrorCodes.InvalidRequest)
        if method == types.INITIALIZE:
            data = {**data, "params": self._meet_client(data.get("params"))}
        elif not self.initialized.is_set():
            raise Failure("The server is not initialized", types.ErrorCodes.ServerNotInitialized)
        if method != types.CANCEL_REQUEST and method not in self.fm.features and method not in self.fm.builtin_features:
            if identifier is None:
                return None
            raise Failure(f"Unknown method {method}", types.ErrorCodes.MethodNotFound)
        if method not in types.METHOD_TO_TYPES:
            arguments = {"method": method, "jsonrpc": "2.0", "params": data.get("params")}
            return (
                JsonRPCNotification(**arguments)
                if identifier is None
                else JsonRPCRequestMessage(identifier, **arguments)
            )
        if method in (types.INITIALIZED, types.SHUTDOWN):
            data = {**data, "params": {} if method == types.INITIALIZED else None}
        try:
            return self._converter.structure(data, types.METHOD_TO_TYPES[method][0])
        except Exception as error:
            raise Failure(
                f"Invalid params for {method}: {_first_cause(error)}", types.ErrorCodes.InvalidParams
            ) from None

    def _meet_client(self, parameters: object) -> dict[str, Any]:
        """Returns the little that pygls itself needs to know."""
        if self.initialized.is_set():
            raise Failure("The server is already initialized", types.ErrorCodes.InvalidRequest)
        if not isinstance(parameters, dict):
            raise Failure("The params of initialize must be an object", types.ErrorCodes.InvalidParams)
        self.client = Client(parameters)
        self.initialized.set()
        rename = {"prepareSupport": self.client.has("textDocument.rename.prepareSupport")}
        return {
            "capabilities": {
                "general": {"positionEncodings": [self.client.unit]},
                "textDocument": {"rename": rename},
            }
        }

    def _response(self, data: dict[str, Any], identifier: int | str | None) -> None:
        """Results reach their callers as plain JSON."""
        if identifier is None or not data.keys() & {"result", "error"}:
            raise Failure("Expected a method, a result or an error", types.ErrorCodes.InvalidRequest)
        error = (
            types.ResponseError(types.ErrorCodes.UnknownErrorCode, str(data["error"])) if data.get("error") else None
        )
        self._handle_response(identifier, data.get("result"), error)

    def notify_with_json(self, method: str, parameters: JsonText) -> None:
        self._write(f'"method":"{method}","params":', parameters)

    def structured(self, data: dict[str, Any], kind: type[_Message]) -> _Message:
        return self._converter.structure(data, kind)

    def _refuse(self, identifier: int | str | None, code: int, message: str) -> None:
        self._send_data({"jsonrpc": "2.0", "id": identifier, "error": {"code": int(code), "message": message}})

    def _send_handler_result(self, future: Future[Any], *, msg_id: int | str) -> None:
        """Serialises here, so that a result which cannot be sent still gets an answer."""
        self._request_futures.pop(msg_id, None)
        if future.cancelled():
            return self._refuse(msg_id, types.LSPErrorCodes.RequestCancelled, "The request was cancelled")
        try:
            result = future.result()
            body = result if type(result) is JsonText else json.dumps(result, default=self._serialize_message)
        except JsonRpcException as failure:
            return self._refuse(msg_id, failure.code, failure.message)
        except Exception as error:
            _log.exception("a request failed")
            return self._refuse(msg_id, types.ErrorCodes.InternalError, f"Internal error, see the log: {error!r}")
        return self._write(f'"id":{json.dumps(msg_id)},"result":', body)

    def _write(self, members: str, last_value: str) -> None:
        start = '{"jsonrpc":"2.0",' + members
        length = len(start) + len(last_value) + 1
        if self.writer:
            self.writer.write("".join([f"Content-Length: {length}\r\n\r\n", start, last_value, "}"]).encode())

    def _check_handler_result(self, future: Future[Any]) -> None:
        """Also forgets the notification, which pygls would keep for ever."""
        for key in [key for key, pending in self._request_futures.items() if pending is future]:
            del self._request_futures[key]
        if not future.cancelled() and (error := future.exception()):
            _log.error("a notification failed", exc_info=error)


def _first_cause(error: BaseException) -> str:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    return f"{error} is missing" if isinstance(error, KeyError) else str(error)
