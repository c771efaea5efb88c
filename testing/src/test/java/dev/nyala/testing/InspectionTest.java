package dev.nyala.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class InspectionTest {
  private static final Path VAULT = TicTacToeTest.EXAMPLES.resolve("vault");
  private static final Call REWARD = Call.of("vault", "reward", "[1000]").by("vault");

  @AutoClose final TestChain chain = TestChain.start();

  @BeforeEach
  void deployVault() {
    chain.deploy("vault", VAULT);
  }

  @CanIgnoreReturnValue
  private Receipt stake(String from, String amount) {
    String data = "[\"%s\", \"vault\", \"%s.0000 SYS\", \"\"]".formatted(from, amount);
    return chain.push(Call.of("eosio.token", "transfer", data).by(from));
  }

  private static int lineOf(String code) throws IOException {
    List<String> lines = Files.readAllLines(VAULT.resolve("vault.c"));
    return 1
        + IntStream.range(0, lines.size())
            .filter(i -> lines.get(i).contains(code))
            .findFirst()
            .orElseThrow();
  }

  @Test
  void eachActionShowsItsOwnRowsAndRam() {
    assertThat(stake("alice", "3").toString().replaceAll("\\d+ us", "N us").lines().skip(1))
        .containsExactly(
            "CPU N us, NET 128 bytes, RAM alice +368, eosio -128, vault +248",
            "  eosio.token::transfer [alice@active] {\"from\":\"alice\",\"to\":\"vault\",\"quantity\":\"3.0000 SYS\",\"memo\":\"\"}",
            "    updates accounts, scope alice, key 5462355 (SYS), payer eosio -> alice",
            "      - {\"balance\":\"1000000.0000 SYS\"}",
            "      + {\"balance\":\"999997.0000 SYS\"}",
            "    adds accounts, scope vault, key 5462355 (SYS), payer alice",
            "      + {\"balance\":\"3.0000 SYS\"}",
            "    CPU N us, RAM alice +368, eosio -128",
            "    notifies alice",
            "    notifies vault",
            "      adds stakes, scope vault, key alice, payer vault",
            "        + {\"owner\":\"alice\",\"amount\":30000,\"earned\":0}",
            "      CPU N us, RAM vault +248");
  }

  @Test
  void aRemovedRowHasOnlyItsValueBefore() {
    stake("alice", "3");
    Receipt receipt = chain.push(REWARD, Call.of("vault", "forfeit", "[\"alice\"]").by("alice"));
    assertThat(receipt.rowChanges()).hasSize(2);
    Value removal = receipt.rowChanges().getLast();
    assertThat(removal.get("action_ordinal").asLong()).isEqualTo(2);
    assertThat(removal.get("before").get("data").get("earned").asLong()).isEqualTo(1000);
    assertThat(removal.get("after").isNull()).isTrue();
  }

  @Test
  void keyValuePairsShowInHex() {
    chain.deploy("pairs", TicTacToeTest.EXAMPLES.resolveSibling("key_value.wasm"));
    String step = "[\"%s\", \"pairs\", \"pairs\", 0, 0, \"%s\", \"%s\"]";
    chain.push(
        Call.of(
                "pairs",
                "run",
                "[[%s, %s]]"
                    .formatted(
                        step.formatted("set", "0a", "01"), step.formatted("set", "0b", "02")))
            .by("pairs"));
    String steps =
        "[[%s, %s]]"
            .formatted(step.formatted("set", "0a", "03"), step.formatted("erase", "0b", ""));
    assertThat(
            chain
                .push(Call.of("pairs", "run", steps).by("pairs"))
                .toString()
                .lines()
                .map(String::strip))
        .containsSequence(
            "updates key 0a, payer pairs",
            "- \"01\"",
            "+ \"03\"",
            "removes key 0b, payer pairs",
            "- \"02\"");
  }

  @Test
  void aFailuresStackHasSourceLines() throws IOException {
    stake("alice", "300000");
    stake("bob", "300000");
    assertThat(assertThrows(TransactionFailedException.class, () -> chain.push(REWARD)))
        .hasMessageContainingAll(
            "at inlined check (vault.c:" + lineOf("if (!holds)") + ":",
            " reward (vault.c:" + lineOf("the pot is empty") + ":",
            " apply (vault.c:" + lineOf("reward();") + ":");
  }

  @Test
  void aModuleWhoseDwarfFitsNoTransactionKeepsItsSourceLines() throws IOException {
    Bytes padding =
        new ByteWriter()
            .writeString(".debug_padding")
            .writeBytes(Bytes.wrap(new byte[3 << 20]))
            .toBytes();
    Bytes built = Bytes.wrap(Files.readAllBytes(VAULT.resolve("vault.wasm")));
    byte[] large = new ByteWriter().writeRaw(built).writeUint8(0).writeBytes(padding).toArray();
    // The second build differs in its DWARF alone.
    for (String file : List.of("vault.c", "other.c")) {
      byte[] renamed = new String(large, ISO_8859_1).replace("vault.c", file).getBytes(ISO_8859_1);
      chain.deploy("vault", renamed, Files.readString(VAULT.resolve("vault.abi")));
      assertThatThrownBy(() -> chain.push(Call.of("vault", "forfeit", "[\"bob\"]").by("bob")))
          .hasMessageContaining(" forfeit (" + file + ":" + lineOf("there is no such stake") + ":");
    }
  }

  @Test
  void aProfileRepeatsExactlyAndCountsCalls() {
    List.of("alice", "bob", "carol").forEach(name -> stake(name, "3"));
    var profiles = new ArrayList<Profile>();
    for (int round = 0; round < 2; round++) {
      chain.startProfile();
      chain.push(REWARD);
      chain.produceBlocks(1 + round * 5);
      profiles.add(chain.stopProfile());
    }
    Profile profile = profiles.getFirst();
    assertThat(profiles.getLast()).hasToString(profile.toString());
    assertThat(profile.hostCalls())
        .containsEntry("db_get_i64", 3L + 3 * 3)
        .containsEntry("db_update_i64", 3L);
    assertThat(profile.functions())
        .anySatisfy(
            function ->
                assertThat(List.of(function.name(), function.calls(), function.hostCalls()))
                    .containsExactly("total_staked", 3L, 9L))
        .anySatisfy(
            function ->
                assertThat(List.of(function.name(), function.total()))
                    .containsExactly("apply", profile.instructions()));
    assertThat(profile.functions().stream().mapToLong(Profile.Function::self).sum())
        .isEqualTo(profile.instructions());
    assertThatThrownBy(chain::stopProfile).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void coverageTellsWhatRanHowOftenAndWhatDidNot() throws IOException {
    chain.startProfile();
    List.of("alice", "bob", "carol").forEach(name -> stake(name, "3"));
    chain.push(REWARD);
    Profile profile = chain.stopProfile();
    assertThat(profile.lcov().lines())
        .contains(
            "SF:vault.c",
            "FN:" + lineOf("u64 total_staked") + ",total_staked",
            "FNDA:3,total_staked",
            "FNDA:0,forfeit",
            "DA:" + lineOf("total += each.amount") + ",9",
            "DA:" + lineOf("each.earned += share") + ",3",
            "DA:" + lineOf("  db_remove_i64(row)") + ",0")
        .containsOnlyOnce("end_of_record");
    assertThat(profile.toString()).contains("no DWARF  eosio.token", "  vault forfeit\n");
  }

  @Test
  void anEndlessLoopIsStoppedUnderAProfileToo() {
    chain.deploy("notebook", TicTacToeTest.EXAMPLES.resolve("notebook"));
    chain.startProfile();
    Call spin = Call.of("notebook", "spin", "[]").by("alice");
    assertThat(assertThrows(TransactionFailedException.class, () -> chain.push(spin)).errorName())
        .isEqualTo("tx_cpu_usage_exceeded");
    assertThat(chain.stopProfile().functions().getFirst().self()).isGreaterThan(10_000);
  }
}
