package wire

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"go.lsp.dev/jsonrpc2"
)

// maxBody is far above any query, and keeps a wrong length from swallowing the rest of the session.
const maxBody = 64 << 20

var errHeader = fmt.Errorf("a message needs a Content-Length header of at most %d bytes", maxBody)

// lengthHeader is not anchored at the start of the line: after a bad header,
// the next good one follows the skipped body without a line end.
var lengthHeader = regexp.MustCompile(`(?i)content-length:[ \t]*(\d+)[ \t]*\r?\n$`)

// A frame is the body of one message, or the reason that there is none.
type frame struct {
	body []byte
	err  error
}

func readFrame(in *bufio.Reader) ([]byte, error) {
	length, err := readHeader(in)
	if err != nil {
		return nil, err
	}
	body := make([]byte, length)
	_, err = io.ReadFull(in, body)
	return body, err
}

func readHeader(in *bufio.Reader) (length int, err error) {
	length = -1
	for started := false; ; {
		line, err := readLine(in)
		if err != nil {
			return 0, err
		}
		if len(bytes.TrimSpace(line)) == 0 {
			if started {
				break
			}
			continue
		}
		started = true
		if match := lengthHeader.FindSubmatch(line); match != nil {
			length, _ = strconv.Atoi(string(match[1])) // on overflow the greatest int
		}
	}
	if length < 0 || length > maxBody {
		return 0, errHeader
	}
	return length, nil
}

// readLine returns the next line, or only the end of a very long one.
func readLine(in *bufio.Reader) ([]byte, error) {
	var before []byte
	for {
		part, err := in.ReadSlice('\n')
		if !errors.Is(err, bufio.ErrBufferFull) {
			return append(before, part...), err
		}
		before = append(before[:0], part...)
	}
}

// decode returns the frame's message, or the response that refuses it.
func (f frame) decode() (jsonrpc2.Message, *jsonrpc2.Response) {
	if f.err != nil {
		return nil, refuse(jsonrpc2.ID{}, jsonrpc2.ParseError, f.err.Error())
	}
	if !json.Valid(f.body) {
		return nil, refuse(jsonrpc2.ID{}, jsonrpc2.ParseError, "the message is not valid JSON")
	}
	message, err := jsonrpc2.DecodeMessage(f.body)
	if err != nil {
		return nil, refuse(idOf(f.body), jsonrpc2.InvalidRequest, "the message is not a JSON-RPC 2.0 request, notification or response")
	}
	return message, nil
}

func refuse(id jsonrpc2.ID, code jsonrpc2.Code, message string) *jsonrpc2.Response {
	return jsonrpc2.NewResponse(id, nil, jsonrpc2.NewError(code, message))
}

// idOf returns the id of an invalid request, so that its sender stops waiting.
func idOf(body []byte) jsonrpc2.ID {
	var message struct{ ID, Result, Error any }
	if json.Unmarshal(body, &message) != nil || message.Result != nil || message.Error != nil {
		return jsonrpc2.ID{}
	}
	switch id := message.ID.(type) {
	case float64:
		if id == float64(int64(id)) { // a rounded one would answer another request
			return jsonrpc2.NewNumberID(int64(id))
		}
	case string:
		return jsonrpc2.NewStringID(id)
	}
	return jsonrpc2.ID{}
}
