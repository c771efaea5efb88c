package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What {@code trusted-producer}, {@code validation-mode} and {@code checkpoint} let in. */
class TrustTest {
  private static final Tip FIRST = Tip.first();
  private static final SignedBlock UNAUTHORIZED =
      FIRST.nextUnsigned(Actions.newAccount(Name.of("erin"))).block();
  private static final Name OTHER = Tip.OFFICERS.getFirst();

  @Test
  void onlyATrustedProducersBlockMayHoldAnUnsignedTransaction() {
    assertThat(follower(false, Set.of(OTHER), Map.of()).offer(UNAUTHORIZED))
        .contains(ErrorCode.UNSATISFIED_AUTHORIZATION);

    Follower trusting = follower(false, Set.of(OTHER, SystemNames.EOSIO), Map.of());
    assertThat(trusting.offer(UNAUTHORIZED)).isEmpty();
    assertThat(trusting.head()).isEqualTo(UNAUTHORIZED.id());
  }

  @Test
  void lightValidationTrustsEveryProducer() {
    Follower light = follower(true, Set.of(), Map.of());
    assertThat(light.offer(UNAUTHORIZED)).isEmpty();
    assertThat(light.head()).isEqualTo(UNAUTHORIZED.id());
  }

  @Test
  void aTrustedProducerMustStillHaveSignedItsBlock() {
    var forged =
        new SignedBlock(
            UNAUTHORIZED.header(),
            TestKeys.of(OTHER).sign(UNAUTHORIZED.id()),
            UNAUTHORIZED.transactions(),
            UNAUTHORIZED.blockExtensions());
    Follower node = follower(true, Set.of(SystemNames.EOSIO), Map.of());
    assertThat(node.offer(forged)).contains(ErrorCode.WRONG_SIGNING_KEY);
    assertThat(node.head()).isEqualTo(FIRST.state().id());
  }

  @Test
  void aCheckpointLetsInOneBlockOfItsNumber() {
    SignedBlock named = FIRST.next(1, null).block();
    Follower node = follower(false, Set.of(), Map.of(named.blockNum(), named.id()));
    assertThat(node.offer(FIRST.next().block())).contains(ErrorCode.CHECKPOINT);
    assertThat(node.offer(named)).isEmpty();
    assertThat(node.head()).isEqualTo(named.id());
  }

  private static Follower follower(
      boolean isLight, Set<Name> trusted, Map<Long, Digest> checkpoints) {
    var node =
        new Follower(
            FIRST.trunk().services(),
            ScriptedChain.newStorage(ChainDialect.STOCK),
            new ChainSettings(
                ReadMode.HEAD,
                isLight,
                trusted,
                checkpoints,
                true,
                false,
                ChainSettings.NO_BLOCK_LIMIT));
    node.follow(FIRST);
    return node;
  }
}
