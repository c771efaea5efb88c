package dev.nyala.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SetupTest {
  @AutoClose final TestChain chain = TestChain.start();

  @BeforeEach
  void deployNotebook() {
    chain.setCode("notebook", TicTacToeTest.EXAMPLES.resolve("notebook"));
    chain.setCode("counter", TicTacToeTest.EXAMPLES.resolve("notebook/notebook.wasm"));
  }

  private static Row note(String user, int status) {
    return Row.of(user, "{\"user\": \"%s\", \"datum\": 7, \"status\": %d}".formatted(user, status));
  }

  private static Call upsert(String user) {
    return Call.of("notebook", "upsert", "[\"%s\", 1, 0]".formatted(user)).by(user);
  }

  private void setNote(Row row) {
    chain.setRow("notebook", "notebook", "notes", row);
  }

  private List<String> users() {
    return chain.rows("notebook", "notebook", "notes").stream()
        .map(row -> row.get("user").asText())
        .toList();
  }

  @Test
  void aContractFindsARowThatWasSetAndItsSecondaryKey() {
    setNote(note("bob", 2).indexedBy("i64", "7").paidBy("bob"));
    assertThat(assertThrows(TransactionFailedException.class, () -> chain.push(upsert("bob"))))
        .hasMessageContaining("you are banned");

    setNote(note("bob", 0));
    chain.push(upsert("bob"), Call.of("notebook", "erase", "[\"bob\"]").by("bob"));
    assertThat(users()).isEmpty();
  }

  @Test
  void aDeletedRowTakesItsSecondaryKeyAlong() {
    chain.push(upsert("alice"), upsert("bob"));
    chain.deleteRow("notebook", "notebook", "notes", "bob");
    assertThat(users()).containsExactly("alice");
    chain.push(upsert("bob"));
    assertThat(users()).containsExactly("alice", "bob");
  }

  @Test
  void aNewRowNeedsAKeyForEachIndexThatTheOthersAreIn() {
    chain.push(upsert("alice"));
    for (Row row : List.of(note("bob", 0), note("bob", 0).indexedBy("float64", "1"))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> setNote(row))
          .withMessageContaining("secondary index 1 of notes is an idx64");
    }
    assertThat(users()).containsExactly("alice");
  }

  @Test
  void theSupplyAndItsMaximumFollowABalance() {
    chain.setBalance("bob", "1.0000 SYS");
    chain.setBalance("notebook", "100000000000.0000 SYS");
    assertThat(chain.balances("bob")).containsExactly("1.0000 SYS");
    assertThat(chain.balances("notebook")).containsExactly("100000000000.0000 SYS");
    Value stat = chain.rows("eosio.token", "SYS", "stat").getFirst();
    assertThat(List.of(stat.get("supply").asText(), stat.get("max_supply").asText()))
        .containsOnly("100004000001.0000 SYS");
    assertThat(stat.get("issuer").asText()).isEqualTo("eosio");
  }

  @Test
  void aMistakeIsNamedAndMakesNoBlock() {
    long before = chain.blockNumber();
    assertRefused(() -> chain.setBalance("bob", "1.00 SYS"), "SYS has 4 decimals");
    assertRefused(() -> chain.setBalance("bob", "1.0000 EOS"), "has no token EOS");
    assertRefused(() -> chain.setBalance("bob", "-1.0000 SYS"), "not negative");
    assertRefused(() -> chain.setBalance("nobody", "1.0000 SYS"), "no account 'nobody'");
    assertRefused(() -> setNote(note("bob", 0).paidBy("nobody")), "no account 'nobody'");
    assertRefused(() -> setNote(Row.of("bob", "{}")), "note.user is missing");
    assertRefused(() -> chain.setRow("bob", "bob", "notes", note("bob", 0)), "no ABI of bob");
    assertRefused(() -> chain.deleteRow("notebook", "notebook", "notes", "7"), "has no row");
    assertRefused(() -> chain.setKey("bob", "5KQwr"), "give as key a public key");
    assertThat(chain.blockNumber()).isEqualTo(before);
  }

  @Test
  void noOtherAccountCanSendAnEdit() {
    Call edit = Call.ofPacked("eosio.null", "nyala.setup", new byte[] {1}).by("eosio");
    assertThat(assertThrows(TransactionFailedException.class, () -> chain.push(edit)))
        .hasMessageContaining("missing authority of eosio.null");
  }

  private static void assertRefused(Runnable setUp, String reason) {
    assertThatIllegalArgumentException().isThrownBy(setUp::run).withMessageContaining(reason);
  }
}
