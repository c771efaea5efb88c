package dev.nyala.testing.feeds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Finds and starts the servers of others. */
final class Programs {
  private static final boolean IS_ROOT = System.getProperty("user.name").equals("root");

  private Programs() {}

  /** Skips the test without it, but for CI, which has them all. */
  static Path require(Optional<Path> program, String howToGet) {
    Assumptions.assumeTrue(program.isPresent() || System.getenv("CI") != null, howToGet);
    return program.orElseThrow(() -> new AssertionError(howToGet));
  }

  /** Servers refuse to run as root, who therefore starts them as nobody. */
  static List<String> unprivileged(List<String> command) {
    return IS_ROOT
        ? Stream.concat(
                Stream.of("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"),
                command.stream())
            .toList()
        : command;
  }

  /** Gives a folder to the user that {@link #unprivileged} runs as. */
  static void handOver(Path folder) throws IOException {
    if (IS_ROOT) {
      run(folder, List.of("chown", "-R", "nobody", "."));
    }
  }

  /** Returns what it printed. */
  @CanIgnoreReturnValue
  static String run(Path folder, List<String> command) throws IOException {
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.onExit().join().exitValue()).as("%s%n%s", command, output).isZero();
    return output;
  }

  /** Makes cert.pem and key.pem for 127.0.0.1, and keys.p12 with both and the password "secret". */
  static Path certificateIn(Path folder) throws IOException {
    run(
        folder,
        List.of(
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
                .split(" ", -1)));
    run(
        folder,
        List.of(
            "openssl pkcs12 -export -in cert.pem -inkey key.pem -out keys.p12 -passout pass:secret"
                .split(" ", -1)));
    return folder.resolve("cert.pem");
  }
}
