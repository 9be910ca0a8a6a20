package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/coder/websocket"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/internal/testenv"
)

// replayUI is a running nave ui, which has a live engine and needs no JACK.
type replayUI struct {
	process *exec.Cmd
	url     string
	osc     net.Conn
}

// start runs nave until the test ends, and returns the match once its messages match a pattern.
func (r *replay) start(cmd *exec.Cmd, ready string) []string {
	log, err := os.Create(filepath.Join(r.TempDir(), "messages"))
	r.must(err)
	cmd.Stderr = log
	if cmd.Stdout == nil {
		cmd.Stdout = log
	}
	r.must(cmd.Start())
	messages := func() string {
		text, _ := os.ReadFile(log.Name())
		return string(text)
	}
	r.Cleanup(func() {
		_ = cmd.Wait() // the end of the test has killed it
		_ = log.Close()
		if r.Failed() {
			r.Logf("nave %s said:\n%s", strings.Join(cmd.Args[1:], " "), messages())
		}
	})
	pattern := regexp.MustCompile(ready)
	testenv.Eventually(r, "nave to start", func() bool { return pattern.MatchString(messages()) })
	return pattern.FindStringSubmatch(messages())
}

func (r *replay) startUI(args, _ []string) []string {
	if r.ui.process != nil {
		r.must(r.ui.process.Process.Kill())
	}
	cmd := process(r, append([]string{"ui", "--http", "127.0.0.1:0", "--osc", "127.0.0.1:0"}, args...)...)
	// No step needs a download. If one is tried, it ends here.
	proxy := httptest.NewServer(http.NotFoundHandler())
	r.Cleanup(proxy.Close)
	cmd.Env = append(cmd.Env, "HTTPS_PROXY="+proxy.URL, "NO_PROXY=localhost")

	// The two addresses may be printed in either order.
	const oscAt, pageAt = `OSC on (127\.0\.0\.1:\d+)\D`, `(http://127\.0\.0\.1:\d+)/`
	found := r.start(cmd, "(?s)"+oscAt+".*"+pageAt+"|"+pageAt+".*"+oscAt)
	conn, err := net.Dial("udp", found[1]+found[4])
	r.must(err)
	r.Cleanup(func() { _ = conn.Close() })
	r.ui = replayUI{process: cmd, url: found[2] + found[3], osc: conn}
	return nil
}

// oscMessage reads an address and its arguments. A number with a point is a float,
// one without is an integer, and one in quotes is text.
func oscMessage(args []string) osc.Message {
	message := osc.Message{Address: args[0]}
	for _, word := range args[1:] {
		number, err := strconv.ParseFloat(word, 64)
		switch {
		case err != nil:
			message.Args = append(message.Args, osc.Text(strings.Trim(word, `"`)))
		case strings.Contains(word, "."):
			message.Args = append(message.Args, osc.Float(number))
		default:
			message.Args = append(message.Args, osc.Int(int(number)))
		}
	}
	return message
}

func (r *replay) send(args, _ []string) []string {
	_, err := r.ui.osc.Write(oscMessage(args).Encode())
	r.must(err)
	return nil
}

// bundle sends a message with a time tag that lies some time from now.
func (r *replay) bundle(args, _ []string) []string {
	ahead, err := time.ParseDuration(args[0])
	r.must(err)
	_, err = r.ui.osc.Write(osc.Bundle(time.Now().Add(ahead), oscMessage(args[1:])))
	r.must(err)
	return nil
}

// query sends an address, and waits a while for an answer at the address wanted.
func (r *replay) query(address, wanted string) (tags string, values []string) {
	r.send([]string{address}, nil)
	r.must(r.ui.osc.SetReadDeadline(time.Now().Add(time.Second)))
	packet := make([]byte, 1<<16)
	for {
		n, err := r.ui.osc.Read(packet)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return "no answer", nil
		}
		r.must(err)
		messages, err := osc.Parse(packet[:n])
		r.must(err)
		if len(messages) != 1 || messages[0].Address != wanted {
			continue
		}
		for _, arg := range messages[0].Args {
			tags += string(arg.Tag)
			if arg.Tag == 's' {
				values = append(values, roundedJSON(arg.Text))
			} else {
				values = append(values, roundedJSON(arg.Number))
			}
		}
		return tags, values
	}
}

func (r *replay) ask(args, _ []string) []string {
	tags, values := r.query(args[0], args[0])
	return []string{tags + " " + strings.Join(values, " ")}
}

func (r *replay) tags(args, _ []string) []string {
	tags, _ := r.query(args[0], args[len(args)-1])
	return []string{tags}
}

// request returns an answer's status and media type, and its JSON if it has any.
func (r *replay) request(method, route, contentType string, body io.Reader) (status string, document any) {
	ctx, cancel := context.WithTimeout(r.Context(), time.Minute)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, r.ui.url+route, body)
	r.must(err)
	request.Header.Set("Content-Type", contentType)
	response, err := http.DefaultClient.Do(request)
	r.must(err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	r.must(err)
	mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	document = map[string]any{}
	if mediaType == "application/json" {
		document = decode[any](r, string(text))
	}
	if method == http.MethodPost && response.StatusCode != http.StatusOK {
		r.Logf("%s %s: %s", method, route, text)
	}
	return fmt.Sprint(response.StatusCode, " ", mediaType), document
}

func answerFacts(status string, document any) []string {
	return append([]string{status}, jsonFields(document)...)
}

func (r *replay) get(args, _ []string) []string {
	return answerFacts(r.request(http.MethodGet, args[0], "", nil))
}

func (r *replay) value(args, _ []string) []string {
	_, document := r.request(http.MethodGet, args[0], "", nil)
	return jsonValues(document, args[1])
}

func (r *replay) post(args, _ []string) []string {
	body := strings.NewReader(strings.Join(args[1:], " "))
	return answerFacts(r.request(http.MethodPost, args[0], "application/json", body))
}

// upload posts a form with one file and any fields, given as name=value.
func (r *replay) upload(args, _ []string) []string {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, field := range args[2:] {
		name, value, _ := strings.Cut(field, "=")
		r.must(form.WriteField(name, value))
	}
	content, err := os.ReadFile(args[1])
	r.must(err)
	part, err := form.CreateFormFile("file", args[1])
	r.must(err)
	_, err = part.Write(content)
	r.must(errors.Join(err, form.Close()))
	return answerFacts(r.request(http.MethodPost, args[0], form.FormDataContentType(), &body))
}

// socket describes the first message of a WebSocket.
func (r *replay) socket(args, _ []string) []string {
	ctx, cancel := context.WithTimeout(r.Context(), time.Minute)
	defer cancel()
	conn, _, err := websocket.Dial(ctx, r.ui.url+args[0], nil)
	r.must(err)
	defer func() { _ = conn.CloseNow() }()
	conn.SetReadLimit(-1)
	kind, message, err := conn.Read(ctx)
	r.must(err)
	if kind == websocket.MessageBinary {
		return []string{fmt.Sprint(len(message), " bytes")}
	}
	return jsonFields(decode[any](r, string(message)))
}
