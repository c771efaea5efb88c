package dev.nyala.config.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.TimePoint;
import java.io.PrintStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Writes log lines in nodeos's columns. */
final class ConsoleLines extends AppenderBase<ILoggingEvent> {
  private static final List<String> ANSI_COLOURS =
      List.of("black", "red", "green", "brown", "blue", "magenta", "cyan", "white");

  /** A message may hold what a peer or a user sent, which must not start a line of its own. */
  private static final Pattern CONTROLS = Pattern.compile("[\\p{Cc}\\u2028\\u2029]");

  private final PrintStream stream;
  private final Map<Level, String> colours;

  @SuppressWarnings("SystemConsoleNull") // JDK 25 returns null again where there is no terminal.
  ConsoleLines(LogConfig.Output.Console output) {
    stream = output.toStandardOut() ? System.out : System.err;
    colours = output.colours().isEmpty() || System.console() == null ? Map.of() : output.colours();
  }

  @Override
  protected void append(ILoggingEvent event) {
    int colour = ANSI_COLOURS.indexOf(colours.getOrDefault(event.getLevel(), ""));
    stream.println(
        colour < 0 ? format(event) : "\033[3" + colour + "m" + format(event) + "\033[0m");
  }

  static String format(ILoggingEvent event) {
    Caller caller = Caller.of(event);
    var line = new StringBuilder();
    column(line, event.getLevel().toString().toLowerCase(Locale.ROOT), 5)
        .append(TimePoint.of(event.getInstant()))
        .append(' ');
    column(line, event.getThreadName(), 9);
    column(line, caller.file() + ":" + caller.line(), 29);
    column(line, caller.method(), 20)
        .append("] ")
        .append(CONTROLS.matcher(event.getFormattedMessage()).replaceAll(" "));
    return event.getThrowableProxy() == null
        ? line.toString()
        : line + "\n" + ThrowableProxyUtil.asString(event.getThrowableProxy());
  }

  @CanIgnoreReturnValue
  private static StringBuilder column(StringBuilder line, String text, int width) {
    int shown = Math.min(text.length(), width);
    return line.append(text, 0, shown).repeat(' ', width - shown + 1);
  }
}
