package dev.nyala.testing.processes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nyala.protocol.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A main class in a process of its own, which can be killed as a crash would and started again. */
public final class ChildJvm implements AutoCloseable {
  private static final int LOG_TAIL_CHARACTERS = 4_000;

  private final ProcessBuilder builder;
  private final Path log;
  private Process process;

  public ChildJvm(Class<?> main, List<String> arguments, Path log) {
    this.log = log;
    var command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + Project.ROOT.resolve("jvm.options"),
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    command.addAll(arguments);
    builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
  }

  public static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  public void start() throws IOException {
    process = builder.start();
  }

  public void kill() {
    process.destroyForcibly().onExit().join();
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
