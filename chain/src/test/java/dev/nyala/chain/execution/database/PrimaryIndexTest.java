package dev.nyala.chain.execution.database;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.execution.database.FakeContract.buffer;
import static dev.nyala.protocol.ErrorCode.INVALID_TABLE_ITERATOR;
import static dev.nyala.protocol.ErrorCode.TABLE_OPERATION_NOT_PERMITTED;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.trace.PayloadStore;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.List;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class PrimaryIndexTest {
  private static final Name SCOPE = Name.of("scope");
  private static final Name TABLE = Name.of("table");
  private static final Name OTHER = Name.of("other");
  private static final int NONE = -1;
  private static final int END = -2;

  private final StateLayer state = TestState.create();
  private final FakeContract contract = new FakeContract();

  private PrimaryIndex rows = new PrimaryIndex(state, contract);

  @Test
  void aTableIsChargedToItsFirstPayerAndRefundedWithItsLastRow() {
    int first = rows.store(SCOPE, TABLE, BOB, 1, buffer("abc"));
    int second = rows.store(SCOPE, TABLE, CAROL, 2, buffer(""));
    assertThat(contract.takeBills()).containsExactly("bob 112", "bob 115", "carol 112");
    rows.remove(first);
    assertThat(contract.takeBills()).containsExactly("bob -115");
    rows.remove(second);
    assertThat(contract.takeBills()).containsExactly("carol -112", "bob -112");
    assertThat(rows.end(ALICE, SCOPE, TABLE)).isEqualTo(NONE);
  }

  @Test
  void anUpdateBillsTheDifferenceOrMovesTheWholeRowToItsNewPayer() {
    int row = store(1);
    contract.takeBills();
    rows.update(row, Name.EMPTY, buffer("12345"));
    rows.update(row, ALICE, buffer("abcde"));
    assertThat(contract.takeBills()).containsExactly("alice 4");
    rows.update(row, BOB, buffer("xy"));
    rows.update(row, Name.EMPTY, buffer("z"));
    assertThat(contract.takeBills()).containsExactly("alice -117", "bob 114", "bob -1");
    assertThat(rows.valueOf(row).toUtf8()).isEqualTo("z");
  }

  @Test
  void aNewRowNeedsAPayerAndAKeyOfItsOwn() {
    store(1);
    assertRefused(ErrorCode.STD, () -> store(1));
    assertRefused(
        ErrorCode.INVALID_TABLE_PAYER, () -> rows.store(SCOPE, TABLE, Name.EMPTY, 2, buffer("")));
  }

  @Test
  void anotherContractMayReadARowButNotChangeIt() {
    int row = store(1);
    contract.receiver = BOB;
    assertThat(rows.valueOf(rows.findPrimary(ALICE, SCOPE, TABLE, 1)).toUtf8()).isEqualTo("1");
    assertRefused(ErrorCode.TABLE_ACCESS_VIOLATION, () -> rows.update(row, BOB, buffer("")));
    assertRefused(ErrorCode.TABLE_ACCESS_VIOLATION, () -> rows.remove(row));
  }

  @Test
  void aReadOnlyTransactionChangesNothing() {
    int row = store(1);
    contract.readOnly = true;
    assertRefused(TABLE_OPERATION_NOT_PERMITTED, () -> store(2));
    assertRefused(TABLE_OPERATION_NOT_PERMITTED, () -> rows.update(row, ALICE, buffer("")));
    assertRefused(TABLE_OPERATION_NOT_PERMITTED, () -> rows.remove(row));
  }

  @Test
  void rowsAndEndsAreNumberedInTheOrderInWhichTheActionMeetsThem() {
    store(10);
    store(20);
    rows.store(SCOPE, OTHER, ALICE, 10, buffer(""));
    startNextAction();
    assertThat(rows.end(ALICE, SCOPE, OTHER)).isEqualTo(-2);
    assertThat(rows.findPrimary(ALICE, SCOPE, TABLE, 20)).isEqualTo(0);
    assertThat(rows.findPrimary(ALICE, SCOPE, OTHER, 10)).isEqualTo(1);
    assertThat(rows.previous(0)).isEqualTo(2);
    assertThat(rows.next(2)).isEqualTo(0);
    assertThat(rows.next(0)).isEqualTo(-3);
    assertThat(rows.findPrimary(ALICE, SCOPE, TABLE, 15)).isEqualTo(-3);
    assertThat(rows.end(ALICE, SCOPE, TABLE)).isEqualTo(-3);
    assertThat(rows.previous(-3)).isEqualTo(0);
  }

  @Test
  void aTableThatDoesNotExistHasNoEnd() {
    assertThat(rows.findPrimary(ALICE, SCOPE, TABLE, 1)).isEqualTo(NONE);
    assertThat(rows.lowerBound(ALICE, SCOPE, TABLE, 1)).isEqualTo(NONE);
    assertThat(rows.upperBound(ALICE, SCOPE, TABLE, 1)).isEqualTo(NONE);
  }

  @Test
  void thereIsNothingBeforeTheFirstRowOrAfterTheEnd() {
    int row = store(1);
    assertThat(rows.previous(row)).isEqualTo(NONE);
    assertThat(rows.next(END)).isEqualTo(NONE);
    assertThat(rows.previous(END)).isEqualTo(row);
  }

  @Test
  void aRemovedRowsIteratorStaysDeadEvenIfItsKeyComesBack() {
    store(1);
    int removed = store(2);
    rows.remove(removed);
    assertThat(store(2)).isEqualTo(2);
    assertRefused(TABLE_OPERATION_NOT_PERMITTED, () -> rows.valueOf(removed));
    assertRefused(TABLE_OPERATION_NOT_PERMITTED, () -> rows.next(removed));
  }

  @Test
  void aNumberThatWasNeverHandedOutIsRefused() {
    store(1);
    assertRefused(INVALID_TABLE_ITERATOR, () -> rows.valueOf(NONE));
    assertRefused(INVALID_TABLE_ITERATOR, () -> rows.valueOf(1));
    assertRefused(INVALID_TABLE_ITERATOR, () -> rows.previous(END - 1));
    assertThatThrownBy(() -> rows.valueOf(END)).hasMessageContaining("end iterator");
    rows.remove(0);
    assertThatThrownBy(() -> rows.valueOf(0)).hasMessageContaining("deleted object");
  }

  @Test
  void aLargeValuesArrayIsUsedAgainOnlyIfNothingElseNeedsIt() {
    int row = rows.store(SCOPE, TABLE, ALICE, 1, buffer("a".repeat(1_024)));
    Bytes kept = rows.valueOf(row);
    UndoSession session = state.startUndoSession();
    rows.update(row, ALICE, buffer("b".repeat(1_024)));
    byte[] fresh = rows.valueOf(row).unsafeArray();
    rows.update(row, ALICE, buffer("c".repeat(1_024)));
    assertThat(rows.valueOf(row).unsafeArray()).isSameAs(fresh).containsOnly('c');

    rows.remove(row);
    int shorter = rows.store(SCOPE, TABLE, ALICE, 2, buffer("d"));
    int reusing = rows.store(SCOPE, TABLE, ALICE, 3, buffer("e".repeat(1_024)));
    rows.store(SCOPE, TABLE, ALICE, 4, buffer("f".repeat(1_024)));
    assertThat(rows.valueOf(shorter).toUtf8()).isEqualTo("d");
    assertThat(rows.valueOf(reusing).unsafeArray()).isSameAs(fresh).containsOnly('e');
    session.undo();
    assertThat(kept.unsafeArray()).containsOnly('a');
  }

  @Test
  void operationsKeepEachValueOfARowWhoseArrayIsUsedAgain() {
    var options =
        new BlockOptions(
            BlockMode.VALIDATING, ProducerPolicy.NONE, true, false, true, new Interruption());
    contract.operations = OperationLog.of(options, state, new PayloadStore(state.scratch()));
    var listing = new PrimaryIndex(state, contract);
    var _ = state.startUndoSession();
    int row = listing.store(SCOPE, TABLE, ALICE, 1, buffer("a".repeat(1_024)));
    listing.update(row, ALICE, buffer("b".repeat(1_024)));
    listing.remove(row);
    listing.store(SCOPE, TABLE, ALICE, 2, buffer("c".repeat(1_024)));

    assertThat(contract.operations.operations())
        .filteredOn(Operation.RowChanged.class::isInstance)
        .map(Operation.RowChanged.class::cast)
        .map(change -> firstOf(change.before()) + " to " + firstOf(change.after()))
        .containsExactly("none to a", "a to b", "b to none", "none to c");
  }

  private static String firstOf(@Nullable ContractRow row) {
    return row == null ? "none" : row.value().slice(0, 1).toUtf8();
  }

  @Test
  void aLargeValueThatChangesItsSizeALittleKeepsItsArray() {
    int row = rows.store(SCOPE, TABLE, ALICE, 1, buffer("a".repeat(2_000)));
    rows.update(row, ALICE, buffer("b".repeat(2_008)));
    Object grown = rows.valueOf(row).segment().heapBase().orElseThrow();
    assertThat((byte[]) grown).hasSize(2_259);
    for (int size : new int[] {2_259, 2_008, 2_100}) {
      rows.update(row, ALICE, buffer("c".repeat(size)));
      assertThat(rows.valueOf(row).segment().heapBase()).containsSame(grown);
      assertThat(rows.valueOf(row).toUtf8()).isEqualTo("c".repeat(size));
    }
    rows.update(row, ALICE, buffer("d".repeat(2_007)));
    assertThat(rows.valueOf(row).isArray()).isTrue();
  }

  /** Keys are on both sides of 2^63. */
  @Property(seed = "1", tries = 50)
  void aTableIsASortedMapOfUnsignedKeysAndItsRamIsThatOfItsRows(
      @ForAll @Size(min = 1, max = 60) List<@LongRange(min = -12, max = 12) Long> touched) {
    var bills = new FakeContract();
    var table = new PrimaryIndex(TestState.create(), bills);
    var model = new TreeMap<Long, String>(Long::compareUnsigned);
    for (long key : touched) {
      int found = table.findPrimary(ALICE, SCOPE, TABLE, key);
      if (!model.containsKey(key)) {
        table.store(SCOPE, TABLE, ALICE, key, buffer("new"));
        model.put(key, "new");
      } else if (model.get(key).equals("new")) {
        table.update(found, BOB, buffer("changed"));
        model.put(key, "changed");
      } else {
        table.remove(found);
        model.remove(key);
      }
      for (long probe = key - 1; probe <= key + 1; probe++) {
        assertThat(keyAt(table, table.lowerBound(ALICE, SCOPE, TABLE, probe)))
            .isEqualTo(model.ceilingKey(probe));
        assertThat(keyAt(table, table.upperBound(ALICE, SCOPE, TABLE, probe)))
            .isEqualTo(model.higherKey(probe));
      }
    }
    int iterator = table.lowerBound(ALICE, SCOPE, TABLE, 0);
    long ram = model.isEmpty() ? 0 : BillableSize.CONTRACT_TABLE;
    for (var row : model.entrySet()) {
      assertThat(table.valueOf(iterator).toUtf8()).isEqualTo(row.getValue());
      assertThat(keyAt(table, table.previous(iterator))).isEqualTo(model.lowerKey(row.getKey()));
      iterator = table.next(iterator);
      ram += BillableSize.CONTRACT_ROW + row.getValue().length();
    }
    assertThat(iterator).isNegative();
    assertThat(bills.totalBilled()).isEqualTo(ram);
  }

  private static Long keyAt(PrimaryIndex table, int iterator) {
    return iterator < 0 ? null : table.primaryKeyOf(iterator);
  }

  private void startNextAction() {
    rows = new PrimaryIndex(state, contract);
  }

  @CanIgnoreReturnValue
  private int store(long key) {
    return rows.store(SCOPE, TABLE, ALICE, key, buffer(Long.toString(key)));
  }
}
