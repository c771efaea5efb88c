package dev.nyala.platform.threads;

import org.jspecify.annotations.Nullable;

/** For code that outlives a failure, such as a server that drops one client and goes on. */
public final class Faults {
  private Faults() {}

  /** The shortage of memory behind a failure, however it was wrapped; null if there is none. */
  public static @Nullable OutOfMemoryError shortageIn(@Nullable Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError shortage) {
        return shortage;
      }
    }
    return null;
  }

  /**
   * A shortage of memory is never the client's or the peer's doing alone. It is reported as if it
   * had ended this thread, which stops a node.
   */
  public static void raiseShortage(@Nullable Throwable failure) {
    OutOfMemoryError shortage = shortageIn(failure);
    if (shortage != null) {
      Thread thread = Thread.currentThread();
      thread.getUncaughtExceptionHandler().uncaughtException(thread, shortage);
    }
  }
}
