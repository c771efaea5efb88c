package dev.nyala.platform.threads;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayDeque;
import java.util.Deque;

/** Things to close, the last one first. One that fails does not keep the others open. */
public final class Closeables implements AutoCloseable {
  private final Deque<AutoCloseable> all = new ArrayDeque<>();

  @CanIgnoreReturnValue
  public <T extends AutoCloseable> T add(T closeable) {
    all.push(closeable);
    return closeable;
  }

  public void onClose(Runnable step) {
    all.push(step::run);
  }

  @Override
  public void close() {
    RuntimeException first = null;
    while (!all.isEmpty()) {
      try {
        all.pop().close();
      } catch (Exception failure) {
        if (first == null) {
          first =
              failure instanceof RuntimeException unchecked
                  ? unchecked
                  : new IllegalStateException(failure);
        } else {
          first.addSuppressed(failure);
        }
      }
    }
    if (first != null) {
      throw first;
    }
  }
}
