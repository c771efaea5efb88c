package dev.nyala.httpapi.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SymbolCode;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyFormsTest {
  @ParameterizedTest
  @CsvSource({
    "i64, dec, 5, 18446744073709551615",
    "name, dec, alice, bob",
    "i128, dec, 18446744073709551615, 18446744073709551616",
    "i256, dec, 255, 340282366920938463463374607431768211456",
    "float64, dec, -2.5, 0.25",
    "float128, dec, -2.5, 0.25",
    "ripemd160, hex, 00000000000000000000000000000000000000ff, 0100000000000000000000000000000000000000",
    "sha256, hex, 00000000000000000000000000000000ffffffffffffffffffffffffffffffff, 0100000000000000000000000000000000000000000000000000000000000000"
  })
  void boundsSortAsTheirValuesDoAndANextKeyReadsBackAsABound(
      String type, String encoding, String low, String high) {
    KeyForms.Form form = KeyForms.secondary(type, encoding);
    Bytes key = form.parse().apply(high);
    assertThat(form.kind().orderedKey(1, form.parse().apply(low), -1))
        .isLessThan(form.kind().orderedKey(1, key, 0));
    // As in nodeos, the next key of names is a number.
    assertThat(
            KeyForms.secondary(type.replace("name", "i64"), encoding)
                .parse()
                .apply(form.show().apply(key)))
        .isEqualTo(key);
  }

  @Test
  void aScopeIsANumberOrElseANameASymbolOrASymbolCode() {
    assertThat(Stream.of("12345", "alice", "4,SYS", "SYS").map(KeyForms::anyWord))
        .containsExactly(
            12_345L,
            Name.of("alice").bits(),
            Symbol.of("4,SYS").bits(),
            SymbolCode.of("SYS").bits());
    assertThat(KeyForms.word("12345", "name")).isEqualTo(Name.of("12345").bits());
    assertThatThrownBy(() -> KeyForms.anyWord("No such"))
        .hasMessageContaining("is no 64-bit number");
  }

  @Test
  void onlyAReadersKeyIsCut() {
    assertThat(KeyForms.soughtWord("EOSUSDTX")).isEqualTo(SymbolCode.of("EOSUSDT").bits());
    assertThatThrownBy(() -> KeyForms.anyWord("EOSUSDTX")).hasMessageContaining("is no 64-bit");
    String padded = "ab".repeat(20) + "00".repeat(12);
    assertThat(KeyForms.bound(padded, "ripemd160", "hex")).isEqualTo("ab".repeat(20));
    assertThatThrownBy(() -> KeyForms.secondary("ripemd160", "hex").parse().apply(padded))
        .hasMessageContaining("longer than 20");
  }
}
