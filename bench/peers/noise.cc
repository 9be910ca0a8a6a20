// noise CLIENT PORTS
//
// A JACK client that waits until CLIENT has PORTS inputs and feeds them noise.
// For each line that it reads it prints how many frames it has played.
#include <jack/jack.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <string>

static jack_port_t *port;
static std::atomic<long> played;

static int process(jack_nframes_t frames, void *) {
  auto *out = static_cast<float *>(jack_port_get_buffer(port, frames));
  for (jack_nframes_t i = 0; i < frames; i++) out[i] = 0.01 * (drand48() - 0.5);  // too quiet for a limiter
  played += frames;
  return 0;
}

// feed connects the noise, and fails if the inputs are not all there yet.
static bool feed(jack_client_t *client, const std::string &pattern, int count) {
  const char **inputs = jack_get_ports(client, pattern.c_str(), JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
  int fed = 0;
  while (inputs && inputs[fed] && (jack_port_connected_to(port, inputs[fed]) ||
                                   jack_connect(client, jack_port_name(port), inputs[fed]) == 0))
    fed++;
  jack_free(inputs);
  return fed >= count;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  jack_set_error_function([](const char *) {});  // ports refuse until their client is active
  jack_client_t *client = jack_client_open("noise", JackNoStartServer, nullptr);
  if (!client) return 1;
  port = jack_port_register(client, "out", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
  jack_set_process_callback(client, process, nullptr);
  if (!port || jack_activate(client)) return 1;
  for (int tries = 0; !feed(client, std::string("^") + argv[1] + ":in", atoi(argv[2])); tries++) {
    if (tries == 300) return 1;
    usleep(100000);
  }
  for (int c; (c = getchar()) != EOF;) {
    if (c == '\n') printf("%ld\n", played.load());
    fflush(stdout);
  }
  jack_client_close(client);
}
