package dev.nyala.config.logging;

import ch.qos.logback.classic.spi.ILoggingEvent;
import java.util.regex.Pattern;

/** The place in the code that logged a line. */
record Caller(String file, int line, String method) {
  private static final Pattern LAMBDA_MARKS = Pattern.compile("lambda\\$|\\$\\d+");

  /** Passes over the JDK's frames, which come first where a logger is called as {@code ::warn}. */
  static Caller of(ILoggingEvent event) {
    for (StackTraceElement frame : event.getCallerData()) {
      if (!frame.getClassName().startsWith("java.")) {
        return new Caller(
            String.valueOf(frame.getFileName()),
            frame.getLineNumber(),
            LAMBDA_MARKS.matcher(frame.getMethodName()).replaceAll(""));
      }
    }
    return new Caller("", 0, "");
  }
}
