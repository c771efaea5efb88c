package dev.nyala.chain.block;

import static dev.nyala.chain.TestState.ALICE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class ParallelExecutionTest {
  private static final ReceiptHeader HEADER = new ReceiptHeader(TransactionStatus.EXECUTED, 100, 0);
  private static final TransactionReceipt PAY = receipt("pay");
  private static final TransactionReceipt SWAP = receipt("swap");
  private static final TransactionReceipt DEFERRED =
      new TransactionReceipt.Deferred(HEADER, Digest.ZERO);

  private final ParallelExecution execution = new ParallelExecution(Workers.on(Runnable::run, 1));

  @Test
  void aSmallBlockOrALoneThreadIsSerial() {
    assertThat(execution.choose(List.of(PAY, PAY, PAY)).isEmpty()).isTrue();
    assertThat(ParallelExecution.none().choose(Collections.nCopies(100, PAY)).isEmpty()).isTrue();
  }

  @Test
  void deferredTransactionsAndKindsThatDoNotPayWaitForTheirTurn() {
    List<TransactionReceipt> block = List.of(PAY, SWAP, DEFERRED, PAY, PAY, PAY);
    assertThat(execution.choose(block).stream()).containsExactly(0, 1, 3, 4, 5);
    for (int i = 0; i < TrackRecord.SAMPLE; i++) {
      execution.noteRepeated(SWAP);
      execution.noteKept(PAY, true);
    }
    assertThat(execution.choose(block).stream()).containsExactly(0, 3, 4, 5);
    assertThat(execution.kept()).isEqualTo(TrackRecord.SAMPLE);
    assertThat(execution.repeated()).isEqualTo(TrackRecord.SAMPLE);
  }

  @Test
  void aKindThatIsKeptButSavesNothingWaitsToo() {
    for (int i = 0; i < TrackRecord.SAMPLE; i++) {
      execution.noteKept(PAY, false);
    }
    assertThat(execution.choose(Collections.nCopies(10, PAY)).isEmpty()).isTrue();
  }

  private static TransactionReceipt receipt(String action) {
    List<Action> actions = List.of(TestState.action(ALICE, action, "alice"));
    Transaction transaction = Transaction.of(TimePointSec.EPOCH, Digest.ZERO, actions);
    return new TransactionReceipt.Packed(HEADER, PackedTransaction.of(transaction, List.of()));
  }
}
