package dev.nyala.chain.authorization;

import static dev.nyala.chain.TestState.authority;
import static dev.nyala.chain.TestState.keyOf;
import static dev.nyala.chain.TestState.keys;
import static dev.nyala.chain.TestState.level;
import static dev.nyala.chain.TestState.setPermission;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestState;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How one permission is weighed. */
class AuthorityCheckerTest {
  private static final long SECOND = 1_000_000;

  private final WritableState state = TestState.create();

  @Test
  void weightsAddUpToTheThreshold() {
    alice(authority(3, "1 a", "2 b", "1 c"));
    assertThat(satisfied(keys("a", "b"), 0)).isTrue();
    assertThat(satisfied(keys("a", "c"), 0)).isFalse();
    assertThat(satisfied(keys("b"), 0)).isFalse();
  }

  @Test
  void heavierKeysAreWeighedFirstAndWeighingStopsAtTheThreshold() {
    alice(authority(2, "1 a", "1 b", "2 c"));
    assertThat(usedKeys(keys("a", "b", "c"), 0)).isEqualTo(keys("c"));
  }

  @Test
  void keysOfEqualWeightAreWeighedInTheirStoredOrder() {
    alice(authority(1, "1 c", "1 a", "1 b"));
    assertThat(usedKeys(keys("a", "b", "c"), 0)).isEqualTo(keys("c"));
    assertThat(usedKeys(keys("a", "b"), 0)).isEqualTo(keys("a"));
  }

  @Test
  void amongEqualWeightsWaitsComeFirstThenKeysThenAccounts() {
    alice(authority(1, "1 bob@active", "1 a", "1 5s"));
    assertThat(usedKeys(keys("a", "bob"), 5 * SECOND)).isEmpty();
    assertThat(usedKeys(keys("a", "bob"), 0)).isEqualTo(keys("a"));
    assertThat(usedKeys(keys("bob"), 0)).isEqualTo(keys("bob"));
  }

  @Test
  void aHeavierAccountIsWeighedBeforeALighterKey() {
    alice(authority(2, "1 a", "1 carol@active", "2 bob@active"));
    assertThat(usedKeys(keys("a", "bob", "carol"), 0)).isEqualTo(keys("bob"));
  }

  @Test
  void aWaitCountsFromTheMicrosecondThatItHasPassed() {
    alice(authority(2, "1 1s", "1 5s"));
    assertThat(satisfied(keys(), 5 * SECOND - 1)).isFalse();
    assertThat(satisfied(keys(), 5 * SECOND)).isTrue();
  }

  @Test
  void anAccountThatFallsShortGivesItsKeysBack() {
    setPermission(state, "bob@active", "owner", authority(2, "1 b", "1 absent"));
    alice(authority(4, "3 a", "2 bob@active", "1 c"));
    assertThat(usedKeys(keys("a", "b", "c"), 0)).isEqualTo(keys("a", "c"));
  }

  @Test
  void accountsAreFollowedOnlyToTheChainsDepth() {
    alice(authority(1, "1 bob@active"));
    setPermission(state, "bob@active", "owner", authority(1, "1 carol@active"));
    assertThat(checker(keys("carol"), 3).satisfies(level("alice"), 0)).isTrue();
    assertThat(checker(keys("carol"), 2).satisfies(level("alice"), 0)).isFalse();
  }

  @Test
  void aCycleSatisfiesNothing() {
    alice(authority(2, "2 bob@active", "1 a"));
    setPermission(state, "bob@active", "owner", authority(1, "1 alice@active"));
    assertThat(checker(keys("a"), Integer.MAX_VALUE).satisfies(level("alice"), 0)).isFalse();
  }

  @Test
  void aPermissionThatDoesNotExistIsNotSatisfied() {
    alice(authority(1, "1 bob@nothing"));
    assertThat(satisfied(keys("bob"), 0)).isFalse();
  }

  @Test
  void anAnswerIsReusedAtADepthThatCouldNotHaveFoundItAsInNodeos() {
    alice(authority(3, "2 carol@active", "1 bob@active"));
    setPermission(state, "bob@active", "owner", authority(1, "1 carol@active"));
    assertThat(checker(keys("carol"), 2).satisfies(level("alice"), 0)).isTrue();
  }

  @Test
  void answersAreNotCarriedFromOneDeclaredPermissionToTheNext() {
    alice(authority(1, "1 5s"));
    AuthorityChecker checker = checker(keys(), 6);
    assertThat(checker.satisfies(level("alice"), 5 * SECOND)).isTrue();
    assertThat(checker.satisfies(level("alice"), 0)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"bob@eosio.code, true", "bob@, true", "bob@active, false", "carol@, false"})
  void aProvidedPermissionNeedsNoKeyAndAnEmptyNameProvidesAll(String provided, boolean expected) {
    alice(authority(1, "1 bob@eosio.code"));
    var credentials = new Credentials(Set.of(), Set.of(level(provided)), 0);
    var checker = new AuthorityChecker(state, credentials, 1, () -> {});
    assertThat(checker.satisfies(level("alice"), 0)).isEqualTo(expected);
  }

  @Test
  void theDeadlineIsCheckedForEachAuthority() {
    alice(authority(1, "1 bob@active"));
    var checks = new AtomicInteger();
    var checker =
        new AuthorityChecker(state, Credentials.ofKeys(keys("bob"), 0), 6, checks::incrementAndGet);
    assertThat(checker.satisfies(level("alice"), 0)).isTrue();
    assertThat(checks).hasValue(2);
  }

  @Property(seed = "1", tries = 200)
  void keysSatisfyExactlyWhenTheirWeightsSufficeAndThoseUsedSufficeAlone(
      @ForAll @Size(min = 1, max = 6) List<@IntRange(min = 1, max = 65_535) Integer> weights,
      @ForAll @IntRange(min = 1, max = 100_000) int threshold,
      @ForAll @IntRange(max = 63) int signers) {
    var factors = new String[weights.size()];
    var signed = new HashSet<PublicKey>();
    long total = 0;
    for (int i = 0; i < factors.length; i++) {
      factors[i] = weights.get(i) + " key" + i;
      if ((signers >> i & 1) != 0) {
        signed.add(keyOf("key" + i));
        total += weights.get(i);
      }
    }
    alice(authority(threshold, factors));
    assertThat(satisfied(signed, 0)).isEqualTo(total >= threshold);
    if (total >= threshold) {
      AuthorityChecker again = checker(usedKeys(signed, 0), 6);
      assertThat(again.satisfies(level("alice"), 0)).isTrue();
      assertThat(again.unusedKeys()).isEmpty();
    }
  }

  private void alice(Authority authority) {
    setPermission(state, "alice@active", "owner", authority);
  }

  private AuthorityChecker checker(Set<PublicKey> keys, int maxDepth) {
    return new AuthorityChecker(state, Credentials.ofKeys(keys, 0), maxDepth, () -> {});
  }

  private boolean satisfied(Set<PublicKey> keys, long delayMicros) {
    return checker(keys, 6).satisfies(level("alice"), delayMicros);
  }

  private Set<PublicKey> usedKeys(Set<PublicKey> keys, long delayMicros) {
    AuthorityChecker checker = checker(keys, 6);
    assertThat(checker.satisfies(level("alice"), delayMicros)).isTrue();
    return checker.usedKeys();
  }
}
