package dev.nyala.chain.consensus.finality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.QcClaim;
import dev.nyala.protocol.codec.ByteReader;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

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
      assertThat(core.descendsFrom(ref(lastFinal).blockId())).isTrue();
      assertThat(core.descendsFrom(ref(lastFinal - 1).blockId())).isFalse();
      assertThat(FinalityCore.read(new ByteReader(core.pack()))).isEqualTo(core);
    }
  }

  @Test
  void aStoredCoreThatLacksAnAncestorIsRefused() {
    claim(new QcClaim(FIRST, false));
    claim(new QcClaim(FIRST, false));
    byte[] stored =
        new FinalityCore(core.links(), core.refs().subList(0, 1), BlockTimestamp.ZERO).pack();
    assertThatThrownBy(() -> FinalityCore.read(new ByteReader(stored)))
        .hasMessageContaining("do not form a chain");
  }
}
