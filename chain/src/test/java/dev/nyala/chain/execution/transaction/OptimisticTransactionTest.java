package dev.nyala.chain.execution.transaction;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.execution.database.FakeContract.buffer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.database.PrimaryIndex;
import dev.nyala.chain.execution.database.SecondaryIndex;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** {@link SideBySide} compares each result with a serial block's. These say what may be kept. */
class OptimisticTransactionTest {
  private static final Name SCOPE = Name.of("scope");
  private static final Name TABLE = Name.of("table");

  private final SideBySide onTenAndTwenty = new SideBySide(_ -> {}, store(10).andThen(store(20)));

  @Test
  void sequencesUsageAndRamOfOneAccountAreNoConflict() {
    assertThat(onTenAndTwenty.run(List.of(update(10, "longer"), update(20, "longer still"))))
        .containsExactly(true, true);
  }

  @Test
  void theRowCountOfOneTableIsNoConflict() {
    assertThat(onTenAndTwenty.run(List.of(store(1), store(2), remove(10))))
        .containsExactly(true, true, true);
  }

  @Test
  void newTablesGetTheirIdsInOrder() {
    assertThat(
            onTenAndTwenty.run(
                List.of(storeIn("one", 1), storeIn("two", 1).andThen(storeIn("six", 1)))))
        .containsExactly(true, true);
  }

  @Test
  void newAccountsGetTheirIdsInOrder() {
    assertThat(
            onTenAndTwenty.run(List.of(addAccount("dave"), addAccount("erin"), addAccount("erin"))))
        .containsExactly(true, true, false);
  }

  @Test
  void aRowThatWasChangedAfterItWasReadIsAConflict() {
    assertThat(onTenAndTwenty.run(List.of(update(10, "new"), print(10), print(20))))
        .containsExactly(true, false, true);
  }

  @Test
  void aRowThatWasRewrittenUnchangedIsNoConflict() {
    assertThat(onTenAndTwenty.run(List.of(update(10, "10"), print(10))))
        .containsExactly(true, true);
  }

  @Test
  void aChangeThatWasCommittedBeforeTheStartIsSeen() {
    assertThat(onTenAndTwenty.run(List.of(update(10, "new"), store(15), print(10), seek(11)), 1))
        .containsExactly(true, true, true, true);
  }

  @Test
  void aSearchConflictsOnlyOnTheRangeThatItPassed() {
    assertThat(
            onTenAndTwenty.run(
                List.of(store(15), seek(11), seek(16), seek(0), remove(20), seek(17))))
        .containsExactly(true, false, true, true, true, false);
  }

  @Test
  void aRemovalThatTurnsOutToBeTheLastRunsAgain() {
    assertThat(onTenAndTwenty.run(List.of(remove(10), remove(20)))).containsExactly(true, false);
  }

  @Test
  void aRemovalThatTurnsOutNotToBeTheLastRunsAgain() {
    assertThat(new SideBySide(_ -> {}, store(10)).run(List.of(store(1), remove(10))))
        .containsExactly(true, false);
  }

  @Test
  void ramThatOnlyOneCanHaveIsRefusedToTheSecond() {
    var scarce =
        new SideBySide(state -> ResourceLimits.setLimits(state, ALICE, 400, -1, -1), store(10));
    assertThat(scarce.run(List.of(store(1), store(2)))).containsExactly(true, false);
  }

  @Test
  void cpuThatOnlyOneCanHaveIsRefusedToTheSecond() {
    var scarce =
        new SideBySide(state -> TestState.grantBandwidth(state, ALICE, 250, 9_000), _ -> {});
    assertThat(scarce.run(List.of(store(1), storeIn("other", 2)))).containsExactly(true, false);
  }

  @Test
  void aChangeToAnAccountsMetadataWaitsForItsTurnAndIsAConflict() {
    Consumer<ActionContext> promote =
        context ->
            context
                .state()
                .update(
                    Tables.ACCOUNT_METADATA,
                    AccountMetadataRow.require(context.state(), BOB).withPrivileged(true));
    Consumer<ActionContext> notify = context -> context.requireRecipient(BOB);
    assertThat(onTenAndTwenty.run(List.of(notify, promote, notify)))
        .containsExactly(true, false, false);
  }

  @Test
  void aContractThatNeverEndsOnAnOldStateIsStopped() {
    Consumer<ActionContext> awaitRow =
        context -> {
          boolean isThere = find(context, 1) >= 0;
          while (!isThere) {
            context.countWork(1_000_000);
            context.checkDeadline();
          }
        };
    assertThat(onTenAndTwenty.run(List.of(store(1), awaitRow))).containsExactly(true, false);
  }

  @Test
  void oneThatTakesLongWithoutCountingItsWorkWaitsForItsTurn() {
    Consumer<ActionContext> compute =
        context -> {
          // Each look at the test's clock takes a microsecond.
          for (int polls = 0; polls < 1_000_000; polls++) {
            context.checkDeadline();
          }
        };

    assertThat(onTenAndTwenty.run(List.of(compute))).containsExactly(false);
  }

  @Test
  void oneThatHoldsMuchWaitsForItsTurn() {
    assertThat(onTenAndTwenty.run(List.of(update(10, "x".repeat(2 << 20)), print(20))))
        .containsExactly(false, true);
  }

  @Test
  void aChainOfChangesToOneRowIsKeptIfEachReadsTheDraftBefore() {
    assertThat(
            onTenAndTwenty.runOverDrafts(
                List.of(update(10, "a"), print(10), update(10, "b"), print(10))))
        .containsOnly(true);
  }

  @Test
  void aSearchSeesWhatDraftsAddAndRemove() {
    assertThat(
            onTenAndTwenty.runOverDrafts(
                List.of(
                    store(15), seek(11), store(30), remove(15), seek(11), remove(20), seek(11))))
        .containsOnly(true);
  }

  @Test
  void aDraftThatIsNeverCommittedIsAConflict() {
    var scarce =
        new SideBySide(state -> ResourceLimits.setLimits(state, ALICE, 400, -1, -1), store(10));
    assertThat(scarce.runOverDrafts(List.of(store(1), store(2), seek(2), seek(3))))
        .containsExactly(true, false, false, true);
  }

  @Test
  void rowsOfANewTableStayOutOfADraft() {
    assertThat(
            onTenAndTwenty.runOverDrafts(
                List.of(storeIn("one", 1), storeIn("two", 1), storeIn("one", 2))))
        .containsExactly(true, true, false);
  }

  @Property(tries = 60, seed = "1")
  void anyTransactionsOnFewRowsGiveTheSerialResult(
      @ForAll long seed, @ForAll @IntRange(min = 0, max = 6) int lead) {
    var random = new Random(seed);
    List<Consumer<ActionContext>> contracts =
        LongStream.generate(random::nextLong).limit(80).mapToObj(this::randomSteps).toList();
    assertThat(onTenAndTwenty.run(contracts, lead, _ -> random.nextInt(4) > 0)).contains(true);
  }

  /** Each step prints what it finds, and what it writes depends on that. */
  private Consumer<ActionContext> randomSteps(long seed) {
    return context -> {
      var random = new Random(seed);
      for (int steps = 1 + random.nextInt(4); steps > 0; steps--) {
        Name scope = new Name(random.nextInt(3));
        long key = random.nextInt(5);
        int found =
            random.nextBoolean()
                ? primaryStep(context, random, scope, key)
                : secondaryStep(context, random, scope, key);
        context.console().print(found + " ");
      }
    };
  }

  private static int primaryStep(ActionContext context, Random random, Name scope, long key) {
    PrimaryIndex rows = context.database().primary();
    int kind = random.nextInt(5);
    int row =
        switch (kind) {
          case 0 -> rows.lowerBound(ALICE, scope, TABLE, key);
          case 1 -> rows.previous(Math.min(-2, rows.end(ALICE, scope, TABLE)));
          default -> rows.findPrimary(ALICE, scope, TABLE, key);
        };
    if (row >= 0) {
      context.console().print(rows.primaryKeyOf(row) + "=" + rows.valueOf(row).toUtf8());
      if (random.nextBoolean()) {
        rows.remove(row);
      } else {
        rows.update(row, Name.EMPTY, buffer(rows.valueOf(row).toUtf8() + "+"));
      }
    } else if (kind > 1) {
      row = rows.store(scope, TABLE, ALICE, key, buffer("v"));
    }
    return row;
  }

  private static int secondaryStep(ActionContext context, Random random, Name scope, long key) {
    SecondaryIndex rows = context.database().secondary(SecondaryKind.UINT64);
    var secondary = buffer(new ByteWriter().writeUint64(random.nextInt(4)).toBytes());
    boolean searches = random.nextBoolean();
    int row =
        searches
            ? rows.lowerBound(ALICE, scope, TABLE, secondary)
            : rows.findPrimary(ALICE, scope, TABLE, key);
    if (row < 0) {
      return searches ? row : rows.store(scope, TABLE, ALICE, key, secondary);
    }
    context.console().print(rows.primaryKeyOf(row) + "=" + rows.secondaryKeyOf(row).toHex());
    int neighbour = random.nextBoolean() ? rows.next(row) : rows.previous(row);
    if (neighbour >= 0) {
      rows.remove(row);
    } else {
      rows.update(row, Name.EMPTY, secondary);
    }
    return neighbour;
  }

  private static int find(ActionContext context, long key) {
    return context.database().primary().findPrimary(ALICE, SCOPE, TABLE, key);
  }

  private static Consumer<ActionContext> store(long key) {
    return storeIn(SCOPE.toString(), key);
  }

  private static Consumer<ActionContext> storeIn(String scope, long key) {
    return context ->
        context.database().primary().store(Name.of(scope), TABLE, ALICE, key, buffer("" + key));
  }

  private static Consumer<ActionContext> update(long key, String value) {
    return context -> context.database().primary().update(find(context, key), ALICE, buffer(value));
  }

  private static Consumer<ActionContext> remove(long key) {
    return context -> context.database().primary().remove(find(context, key));
  }

  private static Consumer<ActionContext> print(long key) {
    return context ->
        context.console().print(context.database().primary().valueOf(find(context, key)).toUtf8());
  }

  private static Consumer<ActionContext> seek(long key) {
    return context -> {
      PrimaryIndex rows = context.database().primary();
      int row = rows.lowerBound(ALICE, SCOPE, TABLE, key);
      context.console().print(row < 0 ? "end" : "" + rows.primaryKeyOf(row));
    };
  }

  private static Consumer<ActionContext> addAccount(String name) {
    return context -> {
      if (!context.isAccount(Name.of(name))) {
        TestState.addAccount(context.state(), Name.of(name));
      }
    };
  }
}
