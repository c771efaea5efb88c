package dev.nyala.feeds.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedAction;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectionTest {
  @ParameterizedTest
  @CsvSource({
    "*, token, alice, true",
    "token:transfer, token, token, true",
    "token:transfer, token, alice, false",
    "token:transfer, fake, token, false",
    "token:issue, token, token, false",
    "token:transfer:alice, token, alice, true",
    "token:transfer:alice, fake, alice, false",
    "token:transfer:alice, token, token, false",
    "token:*:*, token, bob, true",
    "*:transfer, fake, fake, true",
    "*:transfer, fake, alice, false"
  })
  void aNotificationMatchesOnlyAPatternThatNamesAReceiver(
      String pattern, String contract, String receiver, boolean matches) {
    var transfer =
        new RecordedAction(
            1,
            0,
            Optional.empty(),
            Name.of(receiver),
            new Action(Name.of(contract), Name.of("transfer"), List.of(), Bytes.EMPTY),
            false,
            List.of(),
            Bytes.EMPTY);
    var selection =
        new Selection(List.of(Selection.ActionPattern.parse(pattern).orElseThrow()), List.of());
    assertThat(selection.has(transfer)).isEqualTo(matches);
  }

  @ParameterizedTest
  @CsvSource({
    "*, true",
    "token:*, true",
    "*:stat, true",
    "token:accounts, false",
    "fake:stat, false"
  })
  void aTableMatchesByContractAndName(String pattern, boolean matches) {
    var selection =
        new Selection(List.of(), List.of(Selection.TablePattern.parse(pattern).orElseThrow()));
    assertThat(selection.has(Name.of("token"), Name.of("stat"))).isEqualTo(matches);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "token",
        "token:",
        ":transfer",
        "token:transfer:",
        "a:b:c:d",
        "Token:x",
        "token:."
      })
  void aMistakeIsRefusedRatherThanTakenForAnyName(String text) {
    assertThat(Selection.ActionPattern.parse(text)).isEmpty();
    assertThat(Selection.TablePattern.parse(text)).isEmpty();
  }
}
