package dev.nyala.cleos.session;

import dev.nyala.platform.files.SocketFiles;
import dev.nyala.wallet.Keosd;
import dev.nyala.wallet.WalletPaths;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Starts the default keosd when it is first needed. It goes on running after this process. */
final class WalletLauncher {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Duration PAUSE = Duration.ofMillis(20);

  /** How long a keosd that lost the race for the folder leaves the winner to start listening. */
  private static final Duration RIVAL_PATIENCE = Duration.ofSeconds(15);

  private WalletLauncher() {}

  static Path socket() {
    return WalletPaths.defaultFolder().resolve(WalletPaths.SOCKET);
  }

  static void ensureRunning(Terminal terminal) {
    if (isListening()) {
      return;
    }
    try {
      Process keosd =
          new ProcessBuilder(command())
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectErrorStream(true)
              .start();
      keosd.getOutputStream().close();
      if (!await(keosd::isAlive, PATIENCE) && !await(() -> true, RIVAL_PATIENCE)) {
        throw new IOException("it does not listen on " + socket());
      }
      terminal.remark("keosd launched");
    } catch (IOException | InterruptedException failure) {
      throw new CommandException(
          "Unable to launch keosd: " + failure.getMessage() + ". Run `nyala keosd` to see why.");
    }
  }

  /** The same JVM with the same flags, and so with the same cache for a quick start. */
  private static List<String> command() {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Keosd.class.getName()));
    command.addAll(List.of("--http-server-address", "", "--unix-socket-path", WalletPaths.SOCKET));
    return command;
  }

  private static boolean await(BooleanSupplier mayYetListen, Duration patience)
      throws InterruptedException {
    long started = System.nanoTime();
    while (mayYetListen.getAsBoolean() && System.nanoTime() - started < patience.toNanos()) {
      if (isListening()) {
        return true;
      }
      Thread.sleep(PAUSE);
    }
    return false;
  }

  private static boolean isListening() {
    try {
      SocketFiles.probe(socket());
      return true;
    } catch (IOException _) {
      return false;
    }
  }
}
