package dev.nyala.chain.consensus.finality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.QcClaim;
import dev.nyala.protocol.codec.ByteReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FinalityCoreTest {
  private static final long FIRST = 10;

  private FinalityCore core = FinalityCore.genesis(FIRST, new BlockTimestamp(FIRST));

  private static BlockRef ref(long number) {
    Digest id = Digest.fromHex("%08x%056x".formatted(number, 1));
    return new BlockRef(id, new BlockTimestamp(number), id, 1, 0);
  }

  private void claim(QcClaim claim) {
    core = core.next(ref(core.blockNum()), claim);
  }

  @Test
  void onlyAStrongClaimMakesFinalWhatTheClaimedBlockClaimed() {
    var random = new Random(1);
    var claimOf = new HashMap<>(Map.of(FIRST, FIRST));
    long lastFinal = FIRST;
    for (int i = 0; i < 500; i++) {
      QcClaim before = core.latestClaim();
      var drawn =
          new QcClaim(
              random.nextLong(before.blockNum(), core.blockNum() + 1), random.nextBoolean());
      QcClaim claim = drawn.compareTo(before) > 0 ? drawn : before;
      claim(claim);
      claimOf.put(core.blockNum(), claim.blockNum());
      lastFinal = claim.isStrongQc() ? claimOf.get(claim.blockNum()) : lastFinal;

      assertThat(core.lastFinalNum()).isEqualTo(lastFinal);
      assertThat(core.claimedRef()).isEqualTo(ref(claim.blockNum()));
      assertThat(core.claimedTimestamp()).isEqualTo(ref(claim.blockNum()).timestamp());
      assertThat(core.lastFinalTimestamp()).isEqualTo(ref(lastFinal).timestamp());
      assertThat(core.descendsFrom(ref(core.blockNum()).blockId())).isFalse();
      assertThat(core.descendsFrom(Digest.fromHex("%08x%056x".formatted(lastFinal, 2)))).isFalse();
      assertThat(core.descendsFrom(ref(lastFinal).blockId())).isTrue();
      assertThat(core.descendsFrom(ref(lastFinal - 1).blockId())).isFalse();
      assertThat(FinalityCore.read(new ByteReader(core.pack()))).isEqualTo(core);
    }
  }

  @Test
  void savannasFirstBlockClaimsItselfWeakly() {
    assertThat(core.latestClaim()).isEqualTo(new QcClaim(FIRST, false));
    assertThat(core.claimedRef().isNone()).isTrue();
    assertThat(core.claimedTimestamp())
        .isEqualTo(core.lastFinalTimestamp())
        .isEqualTo(new BlockTimestamp(FIRST));
    assertThat(FinalityCore.read(new ByteReader(core.pack()))).isEqualTo(core);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "no claims, '', ''",
    "an ancestor is missing, 10>10 11>10 12>10, 10",
    "an ancestor is another, 10>10 11>10 12>10, 10 12",
    "a block is skipped, 10>10 12>10, 10 11",
    "a claim goes back, 11>10 12>11 13>10 14>11, 10 11 12 13",
    "a block claims itself, 10>10 11>11, 10",
    "the first claim looks ahead, 10>11, ''",
    "the first claim is not needed yet, 11>10 12>10, 10 11"
  })
  void aStoredCoreThatIsNoChainIsRefused(String fault, String claims, String ancestors) {
    List<FinalityCore.Link> links =
        words(claims)
            .map(
                claim ->
                    new FinalityCore.Link(
                        Long.parseLong(claim.substring(0, 2)),
                        Long.parseLong(claim.substring(3)),
                        true))
            .toList();
    byte[] stored =
        new FinalityCore(
                links,
                words(ancestors).map(number -> ref(Long.parseLong(number))).toList(),
                BlockTimestamp.ZERO)
            .pack();
    assertThatThrownBy(() -> FinalityCore.read(new ByteReader(stored)), fault)
        .hasMessageContaining("do not form a chain");
  }

  private static Stream<String> words(String text) {
    return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty());
  }
}
