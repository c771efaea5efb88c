package dev.nyala.chain.host;

import static dev.nyala.chain.TestExecution.inAction;
import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.host.Spans.textIn;
import static dev.nyala.chain.host.Spans.wordIn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Name;
import org.junit.jupiter.api.Test;

/** What the functions read from and write to memory. Their rules are in PrimaryIndexTest. */
class TableFunctionsTest {
  private static final Name SCOPE = Name.of("scope");
  private static final Name TABLE = Name.of("table");

  @Test
  void getCopiesWhatFitsAndAnEmptyBufferAsksForTheSize() {
    inAction(
        context -> {
          var spans = new Spans(context);
          int row = TableFunctions.store(context, SCOPE, TABLE, ALICE, 1, spans.text("old"));
          TableFunctions.update(context, row, Name.EMPTY, spans.text("value"));
          MemorySpan small = spans.text("..");
          MemorySpan large = spans.text(".......");
          assertThat(TableFunctions.get(context, row, spans.text(""))).isEqualTo(5);
          assertThat(TableFunctions.get(context, row, small)).isEqualTo(2);
          assertThat(TableFunctions.get(context, row, large)).isEqualTo(5);
          assertThat(textIn(small) + " " + textIn(large)).isEqualTo("va value..");
        });
  }

  @Test
  void aStepWritesThePrimaryKeyOnlyIfItReachesARow() {
    inAction(
        context -> {
          var spans = new Spans(context);
          int first = TableFunctions.store(context, SCOPE, TABLE, ALICE, 10, spans.text(""));
          int second = TableFunctions.store(context, SCOPE, TABLE, ALICE, 20, spans.text(""));
          MemorySpan key = spans.word(0);
          assertThat(TableFunctions.next(context, first, key)).isEqualTo(second);
          assertThat(TableFunctions.next(context, second, key)).isEqualTo(-2);
          assertThat(wordIn(key)).isEqualTo(20);
          assertThat(TableFunctions.previous(context, second, key)).isEqualTo(first);
          assertThat(TableFunctions.previous(context, first, key)).isEqualTo(-1);
          assertThat(wordIn(key)).isEqualTo(10);
        });
  }

  @Test
  void searchesTakeTheContractTheScopeAndTheTableInThatOrder() {
    inAction(
        context -> {
          MemorySpan value = new Spans(context).text("");
          int removed = TableFunctions.store(context, SCOPE, TABLE, ALICE, 15, value);
          int first = TableFunctions.store(context, SCOPE, TABLE, ALICE, 10, value);
          int second = TableFunctions.store(context, SCOPE, TABLE, ALICE, 20, value);
          TableFunctions.remove(context, removed);
          assertThat(TableFunctions.find(context, ALICE, SCOPE, TABLE, 20)).isEqualTo(second);
          assertThat(TableFunctions.lowerBound(context, ALICE, SCOPE, TABLE, 10)).isEqualTo(first);
          assertThat(TableFunctions.upperBound(context, ALICE, SCOPE, TABLE, 10)).isEqualTo(second);
          assertThat(TableFunctions.end(context, ALICE, SCOPE, TABLE)).isEqualTo(-2);
        });
  }
}
