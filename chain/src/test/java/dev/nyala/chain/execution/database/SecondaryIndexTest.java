package dev.nyala.chain.execution.database;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.execution.database.FakeContract.buffer;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.TestState;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecondaryIndexTest {
  private static final Name SCOPE = Name.of("scope");
  private static final Name TABLE = Name.of("table");
  private static final int NONE = -1;
  private static final int END = -2;

  private final FakeContract contract = new FakeContract();
  private final ContractDatabase database = new ContractDatabase(TestState.create(), contract);
  private final SecondaryIndex numbers = database.secondary(SecondaryKind.UINT64);
  private final SecondaryIndex doubles = database.secondary(SecondaryKind.FLOAT64);

  @Test
  void rowsGoBySecondaryKeyAndThenByPrimaryKey() {
    int last = store(numbers, 1, words(-1));
    int highPrimary = store(numbers, -1, words(7));
    int lowPrimary = store(numbers, 0, words(7));
    assertThat(numbers.lowerBound(ALICE, SCOPE, TABLE, words(7))).isEqualTo(lowPrimary);
    assertThat(numbers.findSecondary(ALICE, SCOPE, TABLE, words(7))).isEqualTo(lowPrimary);
    assertThat(numbers.next(lowPrimary)).isEqualTo(highPrimary);
    assertThat(numbers.upperBound(ALICE, SCOPE, TABLE, words(7))).isEqualTo(last);
    assertThat(numbers.previous(lowPrimary)).isEqualTo(NONE);
    assertThat(numbers.previous(last)).isEqualTo(highPrimary);
    assertThat(numbers.findSecondary(ALICE, SCOPE, TABLE, words(8))).isEqualTo(END);
  }

  @Test
  void anUpdateMovesARowAndKeepsItsIterator() {
    int moved = store(numbers, 1, words(1));
    int other = store(numbers, 2, words(2));
    assertThat(numbers.previous(other)).isEqualTo(moved);
    numbers.update(moved, Name.EMPTY, words(3));
    assertThat(numbers.next(moved)).isEqualTo(END);
    assertThat(numbers.next(other)).isEqualTo(moved);
    assertThat(numbers.secondaryKeyOf(moved)).isEqualTo(words(3).toBytes());
    assertThat(numbers.secondaryKeyOf(other)).isEqualTo(words(2).toBytes());
    assertThat(numbers.next(other)).isEqualTo(moved);
  }

  @Test
  void aStepStartsFromItsOwnRowWhicheverWasFoundLast() {
    int first = store(numbers, 1, words(1));
    int second = store(numbers, 2, words(2));
    assertThat(numbers.next(first)).isEqualTo(second);
    assertThat(numbers.secondaryKeyOf(first)).isEqualTo(words(1).toBytes());
    assertThat(numbers.next(first)).isEqualTo(second);
  }

  @ParameterizedTest
  @CsvSource({"UINT64, 128", "UINT128, 144", "UINT256, 160", "FLOAT64, 128", "FLOAT128, 144"})
  void aRowCostsWhatItsKindOfKeyDoes(SecondaryKind kind, int price) {
    SecondaryIndex index = database.secondary(kind);
    ContractBuffer key = words(new long[kind.size() / Long.BYTES]);
    int row = store(index, 1, key);
    assertThat(contract.takeBills()).containsExactly("alice 112", "alice " + price);
    index.update(row, BOB, key);
    assertThat(contract.takeBills()).containsExactly("alice -" + price, "bob " + price);
    index.remove(row);
    assertThat(contract.takeBills()).containsExactly("bob -" + price, "alice -112");
  }

  @Test
  void allKindsShareATableButEachNumbersItsOwnIterators() {
    int primary = database.primary().store(SCOPE, TABLE, ALICE, 1, buffer(""));
    assertThat(List.of(primary, store(numbers, 1, words(1)), store(doubles, 1, words(1))))
        .containsOnly(0);
    database.primary().remove(primary);
    assertThat(database.primary().end(ALICE, SCOPE, TABLE)).isEqualTo(END);
    assertThat(database.secondary(SecondaryKind.UINT64)).isSameAs(numbers);
  }

  @Test
  void aTableThatDoesNotExistHasNoEnd() {
    assertThat(numbers.findSecondary(ALICE, SCOPE, TABLE, words(1))).isEqualTo(NONE);
    assertThat(numbers.lowerBound(ALICE, SCOPE, TABLE, words(1))).isEqualTo(NONE);
    assertThat(numbers.upperBound(ALICE, SCOPE, TABLE, words(1))).isEqualTo(NONE);
  }

  @Test
  void aNewRowNeedsAPayerBeforeAnythingIsBilled() {
    assertRefused(
        ErrorCode.INVALID_TABLE_PAYER, () -> numbers.store(SCOPE, TABLE, Name.EMPTY, 1, words(1)));
    contract.readOnly = true;
    assertRefused(ErrorCode.TABLE_OPERATION_NOT_PERMITTED, () -> store(numbers, 1, words(1)));
    assertThat(contract.takeBills()).isEmpty();
  }

  @Test
  void aKeyOfTheWrongSizeIsRefused() {
    assertRefused(
        ErrorCode.DB_API, () -> store(database.secondary(SecondaryKind.UINT256), 1, words(1, 2)));
  }

  @Test
  void bothZerosAreOneKey() {
    int row = store(doubles, 1, number(-0.0));
    assertThat(doubles.findSecondary(ALICE, SCOPE, TABLE, number(0.0))).isEqualTo(row);
    assertThat(doubles.secondaryKeyOf(row)).isEqualTo(number(-0.0).toBytes());
  }

  @Test
  void notANumberIsRefusedEvenInATableThatDoesNotExist() {
    SecondaryIndex quads = database.secondary(SecondaryKind.FLOAT128);
    long infinity = 0x7FFFL << 48;
    assertRefused(
        ErrorCode.TRANSACTION, () -> doubles.lowerBound(ALICE, SCOPE, TABLE, number(Double.NaN)));
    assertRefused(
        ErrorCode.TRANSACTION, () -> quads.lowerBound(ALICE, SCOPE, TABLE, words(1, infinity)));
    assertThat(quads.lowerBound(ALICE, SCOPE, TABLE, words(0, infinity))).isEqualTo(NONE);
  }

  @Property(seed = "1", tries = 50)
  void doublesAreWalkedInNumericOrder(@ForAll @Size(min = 1, max = 20) List<Double> values) {
    SecondaryIndex index =
        new SecondaryIndex(TestState.create(), new FakeContract(), SecondaryKind.FLOAT64);
    for (int i = 0; i < values.size(); i++) {
      store(index, i, number(values.get(i)));
    }
    var walked = new ArrayList<Double>();
    int row = index.lowerBound(ALICE, SCOPE, TABLE, number(Double.NEGATIVE_INFINITY));
    for (int steps = 0; steps < values.size(); steps++, row = index.next(row)) {
      walked.add(values.get((int) index.primaryKeyOf(row)));
    }
    assertThat(row).isEqualTo(END);
    assertThat(walked).isSorted().containsExactlyInAnyOrderElementsOf(values);
  }

  @CanIgnoreReturnValue
  private static int store(SecondaryIndex index, long primaryKey, ContractBuffer key) {
    return index.store(SCOPE, TABLE, ALICE, primaryKey, key);
  }

  private static ContractBuffer number(double value) {
    return words(Double.doubleToRawLongBits(value));
  }

  private static ContractBuffer words(long... words) {
    var out = new ByteWriter();
    LongStream.of(words).forEach(out::writeUint64);
    return buffer(out.toBytes());
  }
}
