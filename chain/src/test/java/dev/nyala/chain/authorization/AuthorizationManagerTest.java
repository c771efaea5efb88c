package dev.nyala.chain.authorization;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.TestState.authority;
import static dev.nyala.chain.TestState.keys;
import static dev.nyala.chain.TestState.level;
import static dev.nyala.chain.TestState.link;
import static dev.nyala.chain.TestState.setParameter;
import static dev.nyala.chain.TestState.setPermission;
import static dev.nyala.protocol.ErrorCode.DEADLINE;
import static dev.nyala.protocol.ErrorCode.IRRELEVANT_AUTH;
import static dev.nyala.protocol.ErrorCode.TX_IRRELEVANT_SIG;
import static dev.nyala.protocol.ErrorCode.UNSATISFIED_AUTHORIZATION;
import static dev.nyala.protocol.Refusals.assertRefused;
import static dev.nyala.protocol.SystemNames.EOSIO;
import static dev.nyala.protocol.SystemNames.OWNER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.TestState;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.action.UpdateAuth;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class AuthorizationManagerTest {
  private static final long SECOND = 1_000_000;
  private static final Action BY_ALICE = action(CAROL, "pay", "alice");
  private static final Action BY_BOB = action(CAROL, "pay", "bob");

  private final WritableState state = TestState.create();

  private Runnable deadline = () -> {};

  @Test
  void everyDeclaredPermissionMustBeSatisfied() {
    check(keys("alice", "bob"), BY_ALICE, BY_BOB);
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> check(keys("bob"), BY_ALICE));
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> check(keys("bob"), BY_ALICE, BY_BOB));
    assertRefused(
        UNSATISFIED_AUTHORIZATION,
        () -> check(keys("alice"), action(CAROL, "pay", "alice", "bob")));
  }

  @Test
  void aSignatureThatNothingNeedsIsRefused() {
    assertRefused(TX_IRRELEVANT_SIG, () -> check(keys("alice", "bob"), BY_ALICE));
    assertRefused(TX_IRRELEVANT_SIG, () -> check(keys("alice")));
  }

  @Test
  void aParentsKeyDoesNotSignForItsChild() {
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> check(keys("alice owner"), BY_ALICE));
  }

  @Test
  void aSoleKeyMustReachTheThreshold() {
    setPermission(state, "alice@active", "owner", authority(2, "1 alice"));
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> check(keys("alice"), BY_ALICE));
  }

  @Test
  void aSoleKeyIsNotNeededOnceAWaitOrAProvidedPermissionSuffices() {
    setPermission(state, "alice@active", "owner", authority(1, "1 alice", "1 5s"));
    assertRefused(
        TX_IRRELEVANT_SIG, () -> check(Credentials.ofKeys(keys("alice"), 5 * SECOND), BY_ALICE));
    assertRefused(
        TX_IRRELEVANT_SIG,
        () -> check(new Credentials(keys("bob"), Set.of(level("bob")), 0), BY_BOB));
  }

  @Test
  void aSoleKeyIsNotNeededOnceAHeavierAccountSuffices() {
    setPermission(state, "alice@active", "owner", authority(1, "1 alice", "2 bob@active"));
    setPermission(state, "bob@active", "owner", authority(1, "1 5s"));
    assertRefused(
        TX_IRRELEVANT_SIG, () -> check(Credentials.ofKeys(keys("alice"), 5 * SECOND), BY_ALICE));
  }

  @Test
  void anAuthorityWithoutFactorsAcceptsNoKey() {
    Action byNobody = action(CAROL, "pay", "eosio.null");
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> check(keys("alice"), byNobody));
  }

  @Test
  void aChainWhoseDepthIsZeroAcceptsNoKey() {
    setParameter(state, ChainParameter.MAX_AUTHORITY_DEPTH, 0);
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> check(keys("alice"), BY_ALICE));
  }

  @Test
  void aSatisfiedPermissionMustAlsoSuitItsAction() {
    link(state, "alice@owner", CAROL, "pay");
    assertRefused(IRRELEVANT_AUTH, () -> check(keys("alice"), BY_ALICE));
    assertRefused(IRRELEVANT_AUTH, () -> check(keys("alice", "bob"), BY_BOB, BY_ALICE));
  }

  @Test
  void aDryRunChecksOnlyThatPermissionsSuit() {
    manager().checkRelevance(List.of(BY_ALICE));
    link(state, "alice@owner", CAROL, "pay");
    assertRefused(IRRELEVANT_AUTH, () -> manager().checkRelevance(List.of(BY_ALICE)));
  }

  @Test
  void onlyTheSystemAccountsAuthorityActionsHaveRulesOfTheirOwn() {
    var replaceOwner = new UpdateAuth(ALICE, OWNER, Name.EMPTY, authority(1, "1 thief"));
    assertRefused(IRRELEVANT_AUTH, () -> check(keys("alice"), replaceOwner.by(ALICE)));
    check(keys("alice"), action(CAROL, "updateauth", "alice"));
    check(keys("alice"), action(EOSIO, "setcode", "alice"));
  }

  @Test
  void aContractActsThroughItsCodePermission() {
    setPermission(state, "alice@active", "owner", authority(1, "1 bob@eosio.code"));
    check(Credentials.ofContract(BOB, 0), BY_ALICE);
    assertRefused(
        UNSATISFIED_AUTHORIZATION, () -> check(Credentials.ofContract(CAROL, 0), BY_ALICE));
  }

  @Test
  void anInheritedPermissionIsNotWeighedAgain() {
    Set<PermissionLevel> inherited = Set.of(level("alice"));
    manager().checkActions(List.of(BY_ALICE), Credentials.ofContract(CAROL, 0), inherited);
    Credentials signed = Credentials.ofKeys(keys("alice"), 0);
    assertRefused(
        TX_IRRELEVANT_SIG, () -> manager().checkActions(List.of(BY_ALICE), signed, inherited));
    assertRefused(
        UNSATISFIED_AUTHORIZATION,
        () -> manager().checkActions(List.of(BY_BOB), Credentials.ofContract(CAROL, 0), inherited));
  }

  @Test
  void theChainsLongestDelayMeetsEveryWait() {
    setParameter(state, ChainParameter.MAX_TRANSACTION_DELAY, 10);
    setPermission(state, "alice@active", "owner", authority(1, "1 99s"));
    check(Credentials.ofKeys(keys(), 10 * SECOND), BY_ALICE);
    assertThatThrownBy(() -> check(Credentials.ofKeys(keys(), 10 * SECOND - 1), BY_ALICE))
        .hasMessageContainingAll("alice@active is not satisfied", "a delay of 9999 ms");
  }

  @Test
  void onePermissionIsCheckedWithNoKeyToSpare() {
    manager().checkPermission(level("alice"), Credentials.ofKeys(keys("alice"), 0));
    assertRefused(
        UNSATISFIED_AUTHORIZATION,
        () -> manager().checkPermission(level("alice"), Credentials.ofKeys(keys("bob"), 0)));
    assertRefused(
        TX_IRRELEVANT_SIG,
        () -> manager().checkPermission(level("bob"), Credentials.ofKeys(keys("alice", "bob"), 0)));
  }

  @Test
  void theRequiredKeysArePickedFromTheCandidates() {
    List<Action> actions = List.of(BY_ALICE, BY_BOB);
    assertThat(manager().requiredKeys(actions, keys("alice", "bob", "carol"), 0))
        .isEqualTo(keys("alice", "bob"));
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> manager().requiredKeys(actions, keys("bob"), 0));
  }

  @Test
  void theDeadlineEndsACheck() {
    deadline =
        () -> {
          throw DEADLINE.because("late");
        };
    assertRefused(DEADLINE, () -> check(keys("alice"), BY_ALICE));
    assertRefused(DEADLINE, () -> manager().checkRelevance(List.of(BY_ALICE)));
  }

  /** A transaction with one key takes a shortcut, which {@code checkPermission} does not have. */
  @Property(seed = "1", tries = 200)
  void oneKeyGetsTheVerdictThatWeighingGives(
      @ForAll @IntRange(min = 1, max = 3) int threshold,
      @ForAll @IntRange(min = 1, max = 3) int weight,
      @ForAll @IntRange(max = 4) int other,
      @ForAll boolean signsWithOwnKey,
      @ForAll boolean hasWaited) {
    String own = weight + " alice";
    List<String> others = List.of("2 bob", "3 bob@active", "3 carol@eosio.code", "2 1s");
    setPermission(
        state,
        "alice@active",
        "owner",
        other == 4 ? authority(threshold, own) : authority(threshold, own, others.get(other)));
    var credentials =
        Credentials.ofKeys(keys(signsWithOwnKey ? "alice" : "bob"), hasWaited ? SECOND : 0);
    assertThat(verdict(() -> check(credentials, BY_ALICE)))
        .isEqualTo(verdict(() -> manager().checkPermission(level("alice"), credentials)));
  }

  private static Optional<ErrorCode> verdict(Runnable check) {
    try {
      check.run();
      return Optional.empty();
    } catch (ChainException refusal) {
      return Optional.of(refusal.errorCode());
    }
  }

  private void check(Set<PublicKey> keys, Action... actions) {
    check(Credentials.ofKeys(keys, 0), actions);
  }

  private void check(Credentials credentials, Action... actions) {
    manager().checkActions(List.of(actions), credentials);
  }

  private AuthorizationManager manager() {
    ChainConfig config = GlobalPropertyRow.of(state).configuration();
    return new AuthorizationManager(state, FeatureSet.NONE, config, deadline);
  }
}
