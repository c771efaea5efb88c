package dev.nyala.node.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.node.command.Main;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** The outcome of one {@code nyala} command, run in this JVM. */
record Run(int status, String out, String err) {
  static Run of(Object... arguments) {
    var out = new ByteArrayOutputStream();
    var err = new StringWriter();
    PrintStream standardOut = System.out;
    System.setOut(new PrintStream(out, true, UTF_8));
    try {
      int status =
          Main.commandLine()
              .setErr(new PrintWriter(err))
              .execute(Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
      return new Run(status, out.toString(UTF_8), err.toString());
    } finally {
      System.setOut(standardOut);
    }
  }

  /** What a command that must succeed prints. */
  @CanIgnoreReturnValue
  static String printing(Object... arguments) {
    Run run = of(arguments);
    assertThat(run.status).as(run.err).isZero();
    return run.out;
  }

  /** What a command that must fail says. */
  static String refusing(Object... arguments) {
    Run run = of(arguments);
    assertThat(run.status).isEqualTo(1);
    return run.err;
  }
}
