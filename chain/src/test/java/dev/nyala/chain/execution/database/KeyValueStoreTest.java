package dev.nyala.chain.execution.database;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.execution.database.FakeContract.buffer;
import static dev.nyala.protocol.ErrorCode.KV_BAD_ITER;
import static dev.nyala.protocol.ErrorCode.KV_LIMIT_EXCEEDED;
import static dev.nyala.protocol.ErrorCode.TABLE_OPERATION_NOT_PERMITTED;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.TestState;
import dev.nyala.chain.state.KeyValueLimitsRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeyValueStoreTest {
  private static final int AT_ROW = 0;
  private static final int ERASED = -1;
  private static final int AT_END = -2;

  private final WritableState state = TestState.create();
  private final FakeContract contract = new FakeContract();
  private final ContractDatabase database = new ContractDatabase(state, contract);
  private final KeyValueStore store = database.keyValues();

  @Test
  void eachWriteBillsAndReturnsTheChangeInSize() {
    assertThat(set("key", "12")).isEqualTo(117);
    assertThat(set("key", "12345")).isEqualTo(3);
    assertThat(store.set(ALICE, buffer("key"), buffer("1"), BOB)).isEqualTo(-4);
    assertThat(erase("key")).isEqualTo(-116);
    assertThat(erase("key")).isZero();
    assertThat(contract.takeBills())
        .containsExactly("alice 117", "alice 3", "alice -120", "bob 116", "bob -116");
  }

  @Test
  void theLastValueIsEmptyAfterAMissOrAWrite() {
    set("key", "old");
    set("key", "value");
    assertThat(store.get(ALICE, Bytes.ofUtf8("key"))).isTrue();
    assertThat(store.lastValue().toUtf8()).isEqualTo("value");
    erase("other");
    assertThat(store.lastValue()).isEqualTo(Bytes.EMPTY);
    assertThat(store.get(BOB, Bytes.ofUtf8("key"))).isFalse();
    assertThat(store.lastValue()).isEqualTo(Bytes.EMPTY);
  }

  @Test
  void aWriteNeedsTheStoresOwnContractAPayerAndAWritableTransaction() {
    assertRefused(
        ErrorCode.INVALID_TABLE_PAYER, () -> store.set(ALICE, buffer("k"), buffer(""), Name.EMPTY));
    contract.receiver = BOB;
    assertRefused(TABLE_OPERATION_NOT_PERMITTED, () -> set("k", ""));
    contract.receiver = ALICE;
    contract.readOnly = true;
    assertRefused(TABLE_OPERATION_NOT_PERMITTED, () -> erase("k"));
  }

  @Test
  void theChainLimitsKeysValuesAndIterators() {
    state.insert(Tables.KEY_VALUE_LIMITS, new KeyValueLimitsRow(2, 3, 2));
    set("12", "123");
    assertRefused(KV_LIMIT_EXCEEDED, () -> set("123", ""));
    assertRefused(KV_LIMIT_EXCEEDED, () -> set("", "1234"));
    assertRefused(KV_BAD_ITER, () -> iterator("123"));
    iterator("");
    iterator("");
    assertRefused(KV_BAD_ITER, () -> iterator(""));
    store.destroyIterator(1);
    iterator("");
  }

  @Test
  void theHandleThatWasDestroyedLastIsUsedAgainFirst() {
    assertThat(List.of(handle(), handle(), handle())).containsExactly(1, 2, 3);
    store.destroyIterator(1);
    store.destroyIterator(3);
    for (int dead : new int[] {0, 1, 4}) {
      assertRefused(KV_BAD_ITER, () -> store.iterator(dead));
      assertRefused(KV_BAD_ITER, () -> store.destroyIterator(dead));
    }
    assertThat(List.of(handle(), handle(), handle())).containsExactly(3, 1, 4);
  }

  @Test
  void anIteratorGoesRoundItsPrefixByWayOfTheEnd() {
    List.of("a", "ba", "bb", "c").forEach(key -> set(key, ""));
    KeyValueIterator iterator = iterator("b");
    assertThat(walk(iterator, iterator::next)).containsExactly("ba", "bb", "end", "ba");
    assertThat(walk(iterator, iterator::previous)).containsExactly("end", "bb", "ba", "end");
    iterator.seek(Bytes.ofUtf8("a"));
    assertThat(keyAt(iterator)).isEqualTo("ba");
    iterator.seek(Bytes.ofUtf8("bab"));
    assertThat(keyAt(iterator)).isEqualTo("bb");
  }

  @Test
  void anIteratorWhoseKeyIsErasedStaysSoUntilItIsMoved() {
    set("a", "");
    set("b", "");
    KeyValueIterator iterator = iterator("");
    store.destroyIterator(handle());
    iterator.next();
    erase("b");
    assertThat(iterator.status()).isEqualTo(AT_ROW);
    erase("a");
    set("a", "");
    assertThat(iterator.status()).isEqualTo(ERASED);
    assertRefused(KV_BAD_ITER, iterator::next);
    iterator.moveToEnd();
    assertThat(iterator.status()).isEqualTo(AT_END);
  }

  @Test
  void theEndComesAfterEveryKey() {
    set("b", "");
    KeyValueIterator atRow = iterator("");
    KeyValueIterator atEnd = iterator("");
    atRow.next();
    assertThat(List.of("a", "b", "z"))
        .map(key -> atRow.compareWithKey(Bytes.ofUtf8(key)))
        .containsExactly(1, 0, -1);
    assertThat(atRow.compareWith(atEnd)).isEqualTo(-1);
    assertThat(atEnd.compareWith(atRow)).isEqualTo(1);
    assertThat(atEnd.compareWith(iterator("x"))).isZero();
    KeyValueIterator foreign = store.iterator(store.createIterator(BOB, buffer("")));
    assertRefused(KV_BAD_ITER, () -> atRow.compareWith(foreign));
  }

  @Test
  void aNotifiedContractInheritsTableIteratorsButNotTheseOnes() {
    int handle = handle();
    PrimaryIndex rows = database.primary();
    assertThat(database.keyValues()).isSameAs(store);
    database.onNextReceiver();
    assertThat(database.primary()).isSameAs(rows);
    assertRefused(KV_BAD_ITER, () -> database.keyValues().iterator(handle));
  }

  private static List<String> walk(KeyValueIterator iterator, Runnable step) {
    var keys = new ArrayList<String>();
    for (int i = 0; i < 4; i++) {
      step.run();
      keys.add(keyAt(iterator));
    }
    return keys;
  }

  private static String keyAt(KeyValueIterator iterator) {
    return iterator.row() == null ? "end" : iterator.row().key().toUtf8();
  }

  private int handle() {
    return store.createIterator(ALICE, buffer(""));
  }

  @CanIgnoreReturnValue
  private KeyValueIterator iterator(String prefix) {
    return store.iterator(store.createIterator(ALICE, buffer(prefix)));
  }

  @CanIgnoreReturnValue
  private long set(String key, String value) {
    return store.set(ALICE, buffer(key), buffer(value), ALICE);
  }

  @CanIgnoreReturnValue
  private long erase(String key) {
    return store.erase(ALICE, Bytes.ofUtf8(key));
  }
}
