package dev.nyala.config.logging;

import ch.qos.logback.classic.spi.ILoggingEvent;

/** The place in the code that logged a line. */
record Caller(String file, int line, String method) {
  static Caller of(ILoggingEvent event) {
    StackTraceElement[] frames = event.getCallerData();
    return frames.length == 0
        ? new Caller("", 0, "")
        : new Caller(
            String.valueOf(frames[0].getFileName()),
            frames[0].getLineNumber(),
            frames[0].getMethodName().replaceAll("lambda\\$|\\$\\d+", ""));
  }
}
