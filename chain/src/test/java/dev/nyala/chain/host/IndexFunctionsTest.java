package dev.nyala.chain.host;

import static dev.nyala.chain.TestExecution.inAction;
import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.host.Spans.wordIn;
import static dev.nyala.chain.state.SecondaryKind.UINT64;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.List;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the functions read from and write to memory. Their rules are in SecondaryIndexTest. */
class IndexFunctionsTest {
  private static final Name SCOPE = Name.of("scope");
  private static final Name TABLE = Name.of("table");
  private static final int END = -2;

  @Test
  void aBoundWritesBothKeysOfItsRowAndNeitherAtTheEnd() {
    withTwoRows(
        (context, spans) -> {
          MemorySpan key = spans.word(5);
          MemorySpan id = spans.word(0);
          assertThat(IndexFunctions.lowerBound(context, UINT64, ALICE, SCOPE, TABLE, key, id))
              .isZero();
          assertThat(List.of(wordIn(key), wordIn(id))).containsExactly(100L, 1L);
          assertThat(IndexFunctions.upperBound(context, UINT64, ALICE, SCOPE, TABLE, key, id))
              .isOne();
          assertThat(IndexFunctions.lowerBound(context, UINT64, ALICE, SCOPE, TABLE, key, id))
              .isOne();
          assertThat(IndexFunctions.upperBound(context, UINT64, ALICE, SCOPE, TABLE, key, id))
              .isEqualTo(END);
          assertThat(List.of(wordIn(key), wordIn(id))).containsExactly(200L, 2L);
        });
  }

  @ParameterizedTest
  @CsvSource({"1024, 100", "1025, 1"})
  void inOneBufferThePrimaryKeyWinsOnlyIfItIsMisalignedAsInNodeos(int address, long left) {
    withTwoRows(
        (context, _) -> {
          var both = new MemorySpan(context.memory(), address, Long.BYTES);
          assertThat(IndexFunctions.lowerBound(context, UINT64, ALICE, SCOPE, TABLE, both, both))
              .isZero();
          assertThat(wordIn(both)).isEqualTo(left);
        });
  }

  @Test
  void findingByOneKeyWritesTheOther() {
    withTwoRows(
        (context, spans) -> {
          MemorySpan key = spans.word(200);
          MemorySpan id = spans.word(0);
          assertThat(IndexFunctions.findSecondary(context, UINT64, ALICE, SCOPE, TABLE, key, id))
              .isOne();
          assertThat(wordIn(id)).isEqualTo(2);
          assertThat(IndexFunctions.findPrimary(context, UINT64, ALICE, SCOPE, TABLE, key, 1))
              .isZero();
          assertThat(IndexFunctions.findPrimary(context, UINT64, ALICE, SCOPE, TABLE, key, 3))
              .isEqualTo(END);
          assertThat(wordIn(key)).isEqualTo(100);
          assertRefused(
              ErrorCode.DB_API,
              () ->
                  IndexFunctions.findPrimary(
                      context, SecondaryKind.UINT256, ALICE, SCOPE, TABLE, key, 1));
        });
  }

  @Test
  void stepsFollowUpdatesAndRemovals() {
    withTwoRows(
        (context, spans) -> {
          MemorySpan id = spans.word(0);
          IndexFunctions.update(context, UINT64, 0, Name.EMPTY, spans.word(300));
          assertThat(IndexFunctions.next(context, UINT64, 1, id)).isZero();
          assertThat(IndexFunctions.next(context, UINT64, 0, id)).isEqualTo(END);
          assertThat(wordIn(id)).isEqualTo(1);
          IndexFunctions.remove(context, UINT64, 0);
          int end = IndexFunctions.end(context, UINT64, ALICE, SCOPE, TABLE);
          assertThat(IndexFunctions.previous(context, UINT64, end, id)).isOne();
          assertThat(wordIn(id)).isEqualTo(2);
        });
  }

  /** Iterator 0 has the keys 1 and 100, and iterator 1 has 2 and 200. */
  private static void withTwoRows(BiConsumer<ActionContext, Spans> test) {
    inAction(
        context -> {
          var spans = new Spans(context);
          for (int row = 0; row < 2; row++) {
            MemorySpan key = spans.word(100L * (row + 1));
            assertThat(IndexFunctions.store(context, UINT64, SCOPE, TABLE, ALICE, row + 1L, key))
                .isEqualTo(row);
          }
          test.accept(context, spans);
        });
  }
}
