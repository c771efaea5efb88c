package dev.nyala.chain.control;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The chain's listeners, asked and told in the order in which they subscribed. */
final class ChainListeners {
  static final CompletableFuture<Void> READY = CompletableFuture.completedFuture(null);

  private final List<ChainListener> all = new CopyOnWriteArrayList<>();

  void add(ChainListener listener) {
    all.add(listener);
  }

  void remove(ChainListener listener) {
    all.remove(listener);
  }

  void tell(Consumer<ChainListener> event) {
    all.forEach(event);
  }

  boolean any(Predicate<ChainListener> question) {
    for (ChainListener listener : all) {
      if (question.test(listener)) {
        return true;
      }
    }
    return false;
  }

  /** What the first listener that is behind is waiting for. */
  CompletableFuture<Void> ready() {
    for (ChainListener listener : all) {
      CompletableFuture<Void> ready = listener.ready();
      if (!ready.isDone()) {
        return ready;
      }
    }
    return READY;
  }
}
