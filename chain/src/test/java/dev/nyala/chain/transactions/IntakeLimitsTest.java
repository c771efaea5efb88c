package dev.nyala.chain.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class IntakeLimitsTest {
  private static final Transaction EMPTY =
      new Transaction(TimePointSec.EPOCH, 0, 0, 0, 0, 0, List.of(), List.of(), List.of());

  private static QueuedTransaction awaited() {
    var queued =
        new QueuedTransaction(
            PackedTransaction.of(EMPTY, List.of()),
            Set.of(),
            QueuedTransaction.Kind.INCOMING_API,
            0);
    queued.answer = new CompletableFuture<>();
    return queued;
  }

  @Test
  void aTransactionSentAgainWhileItWasPostponedStillGetsAnAnswer() {
    var queue = new TransactionQueue(1 << 20);
    QueuedTransaction first = awaited();
    QueuedTransaction again = awaited();
    CompletableFuture<?> answer = again.answer;
    queue.add(again);
    queue.putBack(first);
    assertThat(answer).isCompletedExceptionally();
    assertThat(queue.all()).containsExactly(first);
  }

  @Test
  void onlyTheNewestDebtsAreKept() {
    var billing = new SubjectiveBilling(SubjectiveBilling.Settings.OFF);
    for (long account = 0; account <= SubjectiveBilling.MAX_ACCOUNTS; account++) {
      billing.billFailure(new Name(account), 100, Instant.EPOCH);
    }
    assertThat(billing.owedBy(new Name(0), Instant.EPOCH)).isZero();
    assertThat(billing.owedBy(new Name(1), Instant.EPOCH)).isEqualTo(100);
  }

  @Test
  void theOldestProvisionalBillsBecomeDebts() {
    var billing = new SubjectiveBilling(SubjectiveBilling.Settings.OFF);
    long bills = SubjectiveBilling.MAX_PROVISIONAL + 2;
    for (long number = 0; number < bills; number++) {
      var transaction = EMPTY.withReference(new TimePointSec(number), Digest.ZERO);
      billing.billSuccess(
          PackedTransaction.of(transaction, List.of()), new Name(number), 100, Instant.EPOCH);
    }
    assertThat(billing.accounts()).isEqualTo(2);
    assertThat(billing.owedBy(new Name(0), Instant.EPOCH)).isEqualTo(100);
  }

  @Test
  void aBlockWaitsForOnlyOneTransactionOnEachWorker() {
    var tasks = new ArrayDeque<Runnable>();
    var ran = new ArrayList<String>();
    var share = new WorkerShare(tasks::add, 1);
    List.of("first", "second", "third").forEach(name -> share.execute(() -> ran.add(name)));
    tasks.add(() -> ran.add("block"));
    while (!tasks.isEmpty()) {
      tasks.remove().run();
    }
    assertThat(ran).containsExactly("first", "block", "second", "third");
  }
}
