package dev.nyala.testing.processes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A program that can be killed as a crash would, with all that it has started, and started again.
 */
public class ChildProcess implements AutoCloseable {
  private static final int LOG_TAIL_CHARACTERS = 4_000;

  private final ProcessBuilder builder;
  private final Path log;
  private Process process;

  public ChildProcess(ProcessBuilder builder, Path log) {
    this.log = log;
    this.builder =
        builder
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
  }

  public void start() throws IOException {
    process = builder.start();
  }

  public void kill() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }

  public long pid() {
    return process.pid();
  }

  public boolean isRunning() {
    return process.isAlive();
  }

  public void assertRunning() throws IOException {
    if (!process.isAlive()) {
      String output = Files.readString(log, ISO_8859_1);
      throw new AssertionError(
          "The process has ended:\n"
              + output.substring(Math.max(0, output.length() - LOG_TAIL_CHARACTERS)));
    }
  }

  @Override
  public void close() {
    kill();
  }
}
