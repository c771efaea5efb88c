package dev.nyala.config.logging;

import ch.qos.logback.classic.spi.ILoggingEvent;

/** The place in the code that logged a line. */
record Caller(String file, int line, String method) {
  /** Passes over the JDK's frames, which come first where a logger is called as {@code ::warn}. */
  static Caller of(ILoggingEvent event) {
    for (StackTraceElement frame : event.getCallerData()) {
      if (!frame.getClassName().startsWith("java.")) {
        return new Caller(
            String.valueOf(frame.getFileName()),
            frame.getLineNumber(),
            frame.getMethodName().replaceAll("lambda\\$|\\$\\d+", ""));
      }
    }
    return new Caller("", 0, "");
  }
}
