package dev.nyala.testing.processes;

import dev.nyala.protocol.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A main class of the tests' class path, in a process of its own. */
public final class ChildJvm extends ChildProcess {
  public ChildJvm(Class<?> main, List<String> arguments, Path log) {
    super(new ProcessBuilder(command(main, arguments)), log);
  }

  private static List<String> command(Class<?> main, List<String> arguments) {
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
    return command;
  }

  public static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
