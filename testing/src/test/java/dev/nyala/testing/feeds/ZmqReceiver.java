package dev.nyala.testing.feeds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.testing.processes.ChildJvm;
import dev.nyala.testing.processes.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A PULL socket of the real libzmq, in a process that writes each message to a file. */
final class ZmqReceiver implements Server {
  static final int TRACE = 0;
  static final int IRREVERSIBLE = 1;
  static final int FORK = 2;
  static final int ACCEPTED = 3;
  static final int FAILED = 4;

  private static final String SCRIPT =
      """
      import os, struct, sys, zmq
      socket = zmq.Context().socket(zmq.PULL)
      socket.connect(sys.argv[1])
      out = os.open(sys.argv[2], os.O_WRONLY | os.O_APPEND)
      while True:
          message = socket.recv()
          os.write(out, b'%d %d %s\\n' % (*struct.unpack('<ii', message[:8]), message[8:]))
      """;

  record Message(int type, JsonNode json) {
    long blockNum() {
      return json.get(
              switch (type) {
                case IRREVERSIBLE -> "irreversible_block_num";
                case FORK -> "invalid_block_num";
                case ACCEPTED -> "accepted_block_num";
                default -> "block_num";
              })
          .asLong();
    }
  }

  final String endpoint = "tcp://127.0.0.1:" + ChildJvm.freePort();
  private final Path file;
  private final ChildProcess process;

  ZmqReceiver(Path folder) throws IOException {
    Path python = Programs.require(findPython(), "install python3-zmq to run this");
    file = Files.createFile(folder.resolve("messages"));
    process =
        new ChildProcess(
            new ProcessBuilder(python.toString(), "-c", SCRIPT, endpoint, file.toString()),
            folder.resolve("receiver.log"));
    process.start();
  }

  private static Optional<Path> findPython() throws IOException {
    for (String bin : System.getenv("PATH").split(":", -1)) {
      Path python = Path.of(bin, "python3");
      if (Files.isExecutable(python)
          && new ProcessBuilder(python.toString(), "-c", "import zmq")
                  .start()
                  .onExit()
                  .join()
                  .exitValue()
              == 0) {
        return Optional.of(python);
      }
    }
    return Optional.empty();
  }

  /** Those whose lines are whole. */
  List<Message> messages() throws IOException {
    String text = new String(Files.readAllBytes(file), UTF_8);
    var messages = new ArrayList<Message>();
    for (String line : text.substring(0, text.lastIndexOf('\n') + 1).lines().toList()) {
      String[] parts = line.split(" ", 3);
      assertThat(parts[1]).as("the options").isEqualTo("0");
      messages.add(new Message(Integer.parseInt(parts[0]), JsonMapper.shared().readTree(parts[2])));
    }
    return messages;
  }

  /** What is left once fork messages are obeyed. */
  List<Message> kept() throws IOException {
    var kept = new ArrayList<Message>();
    for (Message message : messages()) {
      if (message.type() == FORK) {
        kept.removeIf(earlier -> earlier.blockNum() >= message.blockNum());
      } else {
        kept.add(message);
      }
    }
    return kept;
  }

  /** Waits for a message of that type about that block, and returns the kept ones. */
  @CanIgnoreReturnValue
  List<Message> await(int type, long blockNum) throws Exception {
    while (true) {
      process.assertRunning();
      List<Message> kept = kept();
      if (kept.stream()
          .anyMatch(message -> message.type() == type && message.blockNum() == blockNum)) {
        return kept;
      }
      Thread.sleep(100);
    }
  }

  /** What is sent from now on stays in its socket. */
  void freeze() throws IOException {
    Programs.run(file.getParent(), List.of("sh", "-c", "kill -STOP " + process.pid()));
  }

  @Override
  public List<String> flags() {
    return List.of(
        "--plugin=eosio::zmq_plugin", "--zmq-sender-bind=" + endpoint, "--zmq-resend-messages=300");
  }

  @Override
  public void kill() {
    process.kill();
  }

  @Override
  public void restart() throws IOException {
    process.start();
  }

  @Override
  public List<String> actionsThrough(long blockNum) throws Exception {
    return await(ACCEPTED, blockNum + 1).stream()
        .filter(message -> message.type() == TRACE && message.blockNum() <= blockNum)
        .map(Message::json)
        .map(
            json ->
                Server.describe(
                    json.get("global_action_seq"),
                    json.at("/action_trace/trx_id").asString(),
                    json.at("/action_trace/act/hex_data").asString()))
        .toList();
  }

  @Override
  public boolean carriesOnblock() {
    return false;
  }

  @Override
  public void close() {
    kill();
  }
}
