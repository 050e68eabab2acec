package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A message is one of JSON-RPC.
type message struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id,omitempty"`
	Method  string          `json:"method,omitempty"`
	Params  json.RawMessage `json:"params,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
	Error   json.RawMessage `json:"error,omitempty"`
}

// A client is the editor's end of a connection to the server.
type client struct {
	toServer   io.Writer
	fromServer *bufio.Reader
	unread     []message
}

// converse plays a script, as probes.txtar describes it, to a new server. It returns a line for each answer.
func (p *project) converse(folder, script string) (string, error) {
	text, err := os.ReadFile(filepath.Join(folder, script))
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	server := exec.CommandContext(ctx, p.program, "lsp")
	server.Dir = folder
	stdin, err := server.StdinPipe()
	if err != nil {
		return "", err
	}
	stdout, err := server.StdoutPipe()
	if err != nil {
		return "", err
	}
	if err := server.Start(); err != nil {
		return "", err
	}
	defer func() {
		_ = stdin.Close()
		_ = server.Wait() // it ends with a failure, since it got no shutdown
	}()
	c := &client{toServer: stdin, fromServer: bufio.NewReader(stdout)}
	var answers strings.Builder
	for line := range strings.Lines(strings.ReplaceAll(string(text), "$DIR", folder)) {
		answer, err := c.play(strings.TrimSpace(line))
		if err != nil {
			return "", fmt.Errorf("%.60s: %w", strings.TrimSpace(line), err)
		}
		if answer != nil {
			answers.WriteString(compactJSON(string(answer)))
		}
	}
	return answers.String(), nil
}

// play does what one line of a script says, and returns the answer if there is one.
func (c *client) play(line string) ([]byte, error) {
	verb, rest, _ := strings.Cut(line, " ")
	method, params, _ := strings.Cut(rest, " ")
	request := message{Method: method, Params: json.RawMessage(params)}
	switch verb {
	case "notify":
		return nil, c.send(request)
	case "await":
		notification, err := c.receive(method)
		return notification.Params, err
	case "call", "prepare":
		request.ID = json.RawMessage("1") // one request is open at a time
		if err := c.send(request); err != nil {
			return nil, err
		}
		response, err := c.receive("")
		if err != nil || verb == "prepare" {
			return nil, err
		}
		return append(response.Result, response.Error...), nil
	}
	return nil, fmt.Errorf("unknown verb %q", verb)
}

func (c *client) send(m message) error {
	m.Version = "2.0"
	body, err := json.Marshal(m)
	if err == nil {
		_, err = fmt.Fprintf(c.toServer, "Content-Length: %d\r\n\r\n%s", len(body), body)
	}
	return err
}

// receive returns the first unread message with this method. A response has none.
func (c *client) receive(method string) (message, error) {
	for {
		if i := slices.IndexFunc(c.unread, func(m message) bool { return m.Method == method }); i >= 0 {
			m := c.unread[i]
			c.unread = slices.Delete(c.unread, i, i+1)
			return m, nil
		}
		header, err := textproto.NewReader(c.fromServer).ReadMIMEHeader()
		if err != nil {
			return message{}, fmt.Errorf("no answer: %w", err)
		}
		length, _ := strconv.ParseInt(header.Get("Content-Length"), 10, 64)
		body, err := io.ReadAll(io.LimitReader(c.fromServer, length))
		if err != nil {
			return message{}, err
		}
		var m message
		if err := json.Unmarshal(body, &m); err != nil {
			return message{}, err
		}
		c.unread = append(c.unread, m)
	}
}
