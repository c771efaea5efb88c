package dev.nyala.chain.host;

import static dev.nyala.chain.TestExecution.inAction;
import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.host.Spans.intIn;
import static dev.nyala.chain.host.Spans.textIn;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestExecution;
import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.state.KeyValueLimitsRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** What the functions read from and write to memory. Their rules are in KeyValueStoreTest. */
class KeyValueFunctionsTest {
  private static final int AT_END = -2;

  @Test
  void aValueIsMeasuredAndThenCopiedFromAnOffset() {
    withOneRow(
        (context, spans) -> {
          MemorySpan size = spans.word(9);
          MemorySpan buffer = spans.text("....");
          assertThat(KeyValueFunctions.get(context, ALICE, spans.text("key"), size)).isOne();
          assertThat(intIn(size)).isEqualTo(5);
          for (int offset : new int[] {2, 5, 6, -1}) {
            assertThat(KeyValueFunctions.getData(context, offset, buffer)).isEqualTo(5);
            assertThat(textIn(buffer)).isEqualTo("lue.");
          }
          assertThat(KeyValueFunctions.erase(context, ALICE, spans.text("key"))).isEqualTo(-120);
          assertThat(KeyValueFunctions.get(context, ALICE, spans.text("key"), size)).isZero();
          assertThat(intIn(size)).isZero();
        });
  }

  @Test
  void eachMoveGivesTheSizesOfItsRowOrZerosAtTheEnd() {
    withOneRow(
        (context, spans) -> {
          int iterator = KeyValueFunctions.create(context, ALICE, spans.text(""));
          MemorySpan keySize = spans.word(9);
          MemorySpan valueSize = spans.word(9);
          Function<Integer, List<Integer>> outcome =
              status -> List.of(status, intIn(keySize), intIn(valueSize));
          Function<String, Integer> seek =
              key ->
                  KeyValueFunctions.lowerBound(
                      context, iterator, spans.text(key), keySize, valueSize);
          assertThat(outcome.apply(KeyValueFunctions.next(context, iterator, keySize, valueSize)))
              .containsExactly(0, 3, 5);
          assertThat(
                  outcome.apply(KeyValueFunctions.previous(context, iterator, keySize, valueSize)))
              .containsExactly(AT_END, 0, 0);
          assertThat(outcome.apply(seek.apply("k"))).containsExactly(0, 3, 5);
          assertThat(outcome.apply(seek.apply("z"))).containsExactly(AT_END, 0, 0);
          assertThat(seek.apply("")).isZero();
          assertThat(KeyValueFunctions.next(context, iterator, keySize, valueSize))
              .isEqualTo(AT_END);
        });
  }

  @Test
  void anIteratorsKeyAndValueAreCopiedFromAnOffset() {
    withOneRow(
        (context, spans) -> {
          int iterator = KeyValueFunctions.create(context, ALICE, spans.text(""));
          int atEnd = KeyValueFunctions.create(context, ALICE, spans.text(""));
          MemorySpan size = spans.word(9);
          MemorySpan buffer = spans.text("....");
          assertThat(KeyValueFunctions.next(context, iterator, size, spans.word(0))).isZero();
          assertThat(KeyValueFunctions.key(context, iterator, 1, buffer, size)).isZero();
          assertThat(textIn(buffer) + intIn(size)).isEqualTo("ey..3");
          assertThat(KeyValueFunctions.value(context, iterator, 0, buffer, size)).isZero();
          assertThat(textIn(buffer) + intIn(size)).isEqualTo("valu5");
          assertThat(KeyValueFunctions.compare(context, iterator, atEnd)).isEqualTo(-1);
          assertThat(KeyValueFunctions.compareKey(context, iterator, spans.text("a"))).isOne();

          assertThat(KeyValueFunctions.moveToEnd(context, iterator)).isEqualTo(AT_END);
          assertThat(KeyValueFunctions.status(context, iterator)).isEqualTo(AT_END);
          assertThat(KeyValueFunctions.key(context, iterator, 0, buffer, size)).isEqualTo(AT_END);
          assertThat(KeyValueFunctions.value(context, iterator, 0, buffer, size)).isEqualTo(AT_END);
          assertThat(textIn(buffer) + intIn(size)).isEqualTo("valu0");
          KeyValueFunctions.destroy(context, iterator);
          assertRefused(ErrorCode.KV_BAD_ITER, () -> KeyValueFunctions.status(context, iterator));
        });
  }

  @Test
  void buffersMayNotOverlap() {
    withOneRow(
        (context, spans) -> {
          MemorySpan same = spans.word(0);
          List<ThrowingCallable> calls =
              List.of(
                  () -> KeyValueFunctions.set(context, ALICE, same, same, ALICE),
                  () -> KeyValueFunctions.get(context, ALICE, same, same),
                  () -> KeyValueFunctions.next(context, 1, same, same),
                  () -> KeyValueFunctions.previous(context, 1, same, same),
                  () -> KeyValueFunctions.lowerBound(context, 1, same, spans.word(0), same),
                  () -> KeyValueFunctions.key(context, 1, 0, same, same));
          var _ = KeyValueFunctions.create(context, ALICE, spans.text(""));
          calls.forEach(call -> assertRefused(ErrorCode.WASM, call));
        });
  }

  @Test
  void theLimitsAreReadBackAsTheyWereSet() {
    withOneRow(
        (context, spans) -> {
          for (int size = 1; size <= 2; size++) {
            Bytes packed = limits(0, size);
            KeyValueFunctions.setLimits(context, spans.of(packed));
            MemorySpan buffer = spans.of(Bytes.wrap(new byte[packed.size()]));
            assertThat(KeyValueFunctions.getLimits(context, buffer, 0)).isEqualTo(packed.size());
            assertThat(buffer.toBytes()).isEqualTo(packed);
          }
          assertRefused(
              ErrorCode.KV_UNKNOWN_PARAMETERS_VERSION,
              () -> KeyValueFunctions.setLimits(context, spans.of(limits(1, 1))));
        });
  }

  @Test
  void aReadOnlyTransactionCannotSetTheLimits() {
    var execution = new TestExecution(TestState.create());
    execution.deploy(
        ALICE,
        context -> KeyValueFunctions.setLimits(context, new Spans(context).of(limits(0, 1))));
    var query = TransactionRequest.readOnly(execution.transaction(action(ALICE, "run")));
    TransactionResult result = execution.start(BlockMode.TRYING).push(query, CpuBudget.measured());
    assertRefused(ErrorCode.TABLE_OPERATION_NOT_PERMITTED, () -> TestExecution.succeeded(result));
  }

  private static Bytes limits(int version, int keySize) {
    var limits = new KeyValueLimitsRow(keySize, 20, 30);
    return new ByteWriter().writeUint32(version).write(limits).toBytes();
  }

  private static void withOneRow(BiConsumer<ActionContext, Spans> test) {
    inAction(
        context -> {
          var spans = new Spans(context);
          assertThat(
                  KeyValueFunctions.set(
                      context, ALICE, spans.text("key"), spans.text("value"), ALICE))
              .isEqualTo(120);
          test.accept(context, spans);
        });
  }
}
