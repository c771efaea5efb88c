package dev.nyala.wallet;

import dev.nyala.platform.ffi.Signals;
import dev.nyala.protocol.Version;
import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.JdkLoggerFactory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine;

/** The {@code keosd} command. */
public final class Keosd {
  /** As Spring's keosd exits when it cannot start. */
  private static final int CANNOT_START = 255;

  private Keosd() {}

  public static void main(String[] arguments) {
    nameProcess();
    Signals.on("HUP", () -> {}); // It outlives the terminal from which cleos started it.
    int status =
        run(
            List.of(arguments),
            server -> Runtime.getRuntime().addShutdownHook(new Thread(() -> stopOnSignal(server))));
    System.out.flush();
    Runtime.getRuntime().halt(status);
  }

  /**
   * Serves until it is stopped, and returns the exit status.
   *
   * @param onStart is given what stops the server, once that listens
   */
  public static int run(List<String> arguments, Consumer<Closeable> onStart) {
    // Netty would otherwise start the node's logging.
    InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
    try {
      KeosdOptions options = KeosdOptions.read(arguments);
      if (options.printsHelp) {
        System.out.print(KeosdOptions.help());
      } else if (options.printsVersion || options.printsFullVersion) {
        System.out.println(options.printsVersion ? Version.SHORT : Version.FULL);
      } else if (options.printsDefaultConfig) {
        System.out.print(KeosdOptions.defaultConfig());
      } else {
        try (var server = new WalletServer(options)) {
          server.start();
          onStart.accept(server::close);
          server.awaitStop();
        }
      }
      return 0;
    } catch (CommandLine.ParameterException mistake) {
      System.err.println(mistake.getMessage() + ". See keosd --help.");
      return CANNOT_START;
    } catch (IOException | InterruptedException failure) {
      System.err.println("keosd cannot run: " + failure);
      return CANNOT_START;
    }
  }

  private static void nameProcess() {
    try {
      // Scripts find and stop it with pgrep and pkill, which would see only "java".
      Files.writeString(Path.of("/proc/self/comm"), "keosd");
    } catch (IOException _) {
      // Only Linux has that file.
    }
  }

  /** A signal is an ordinary way to stop, so it does not show in the exit status. */
  private static void stopOnSignal(Closeable server) {
    try {
      server.close();
      Runtime.getRuntime().halt(0);
    } catch (IOException failure) {
      System.err.println("keosd could not remove its socket: " + failure);
    }
  }
}
