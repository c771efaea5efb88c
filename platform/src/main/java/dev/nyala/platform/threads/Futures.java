package dev.nyala.platform.threads;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Waiting, for the few threads that may: a command's own, and a test's. */
public final class Futures {
  private Futures() {}

  /** Waits for the work or for a fault, and throws what either failed with as it was thrown. */
  @CanIgnoreReturnValue
  public static <T> T await(CompletableFuture<T> work, CompletableFuture<?> fault) {
    try {
      CompletableFuture.anyOf(work, fault).join();
      return work.join();
    } catch (CompletionException wrapped) {
      switch (causeOf(wrapped)) {
        case RuntimeException failure -> throw failure;
        case Error failure -> throw failure;
        default -> throw wrapped;
      }
    }
  }

  /** Hands what the work fails with, if it does, to a handler. Does not wait. */
  public static void onFailure(CompletableFuture<?> work, Consumer<Throwable> handler) {
    var _ =
        work.whenComplete(
            (_, failure) -> {
              if (failure != null) {
                handler.accept(causeOf(failure));
              }
            });
  }

  /** Waits for work, and throws what it threw. */
  @CanIgnoreReturnValue
  public static <T> T await(CompletableFuture<T> work) {
    return await(work, work);
  }

  /** What a future really failed with. */
  public static Throwable causeOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? causeOf(cause) : failure;
  }
}
