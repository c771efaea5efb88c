package dev.nyala.chain.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.abi.AbiSource;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class RowChangeTest {
  private static final Name OWNER = Name.of("owner");
  private static final ContractTableRow TABLE =
      new ContractTableRow(1, OWNER, OWNER, Name.of("rows"), OWNER, 1);

  private static Operation write(long key, @Nullable String before, @Nullable String after) {
    return new Operation.RowChanged(TABLE, row(key, before), row(key, after));
  }

  private static @Nullable ContractRow row(long key, @Nullable String value) {
    return value == null ? null : new ContractRow(1, key, OWNER, Bytes.ofUtf8(value));
  }

  @Test
  void severalWritesToARowAreOneChange() {
    List<RowChange> changes =
        RowChange.netOf(
            List.of(
                write(1, "a", "b"),
                write(2, null, "x"),
                write(3, "a", null),
                write(1, "b", "c"),
                write(2, "x", null),
                write(3, null, "a")));
    assertThat(changes.stream().flatMap(change -> change.describe(AbiSource.NONE).stream()))
        .containsExactly(
            "updates rows, scope owner, key 1, payer owner",
            "  - \"61\"",
            "  + \"63\"",
            "rewrites rows, scope owner, key 3, payer owner",
            "  - \"61\"",
            "  + \"61\"");
  }

  @Test
  void aKeyIsShownAsWhatItMostLikelyIs() {
    assertThat(Stream.of(0L, 65L, SymbolCode.of("SYS").bits(), OWNER.bits()).map(RowChange::word))
        .containsExactly("0", "65", "5462355 (SYS)", "owner");
  }
}
