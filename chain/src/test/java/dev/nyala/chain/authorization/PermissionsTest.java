package dev.nyala.chain.authorization;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.authority;
import static dev.nyala.chain.TestState.level;
import static dev.nyala.chain.TestState.link;
import static dev.nyala.chain.TestState.setPermission;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestState;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PermissionsTest {
  private static final TimePoint CREATED = TestState.HEAD.timestamp().toTimePoint();
  private static final TimePoint LATER = CREATED.plusSeconds(9);
  private static final Name TRADE = Name.of("trade");

  private final WritableState state = TestState.create();

  PermissionsTest() {
    setPermission(state, "alice@trade", "active", authority(1, "1 key"));
  }

  @Test
  void anEmptyNameIsAnErrorWhereAnUnknownOneIsMerelyAbsent() {
    assertThat(Permissions.find(state, level("bob@trade"))).isNull();
    assertRefused(ErrorCode.PERMISSION_QUERY, () -> Permissions.require(state, level("bob@trade")));
    assertRefused(ErrorCode.INVALID_PERMISSION, () -> Permissions.find(state, level("bob@")));
    assertRefused(ErrorCode.INVALID_PERMISSION, () -> Permissions.find(state, level("@active")));
  }

  @ParameterizedTest
  @CsvSource({"owner, true", "active, true", "trade, true", "vote, false"})
  void aNameIsKnownIfAnyAccountHasIt(String name, boolean known) {
    assertThat(Permissions.anyIsNamed(state, Name.of(name))).isEqualTo(known);
  }

  @Test
  void aPermissionIsRemovedWithItsUsageButNotBeforeItsChildren() {
    setPermission(state, "alice@bid", "trade", authority(1, "1 key"));
    assertRefused(ErrorCode.ACTION_VALIDATE, () -> Permissions.remove(state, row("alice@trade")));
    Permissions.remove(state, row("alice@bid"));
    Permissions.remove(state, row("alice@trade"));
    assertThat(Permissions.find(state, ALICE, TRADE)).isNull();
    assertRefused(
        ErrorCode.PERMISSION_QUERY,
        () -> Permissions.recordUse(state, level("alice@trade"), LATER));
  }

  @Test
  void aPermissionCountsAsUsedWhenItIsCreatedAndWhenItIsDeclared() {
    assertThat(Permissions.lastUsed(state, row("alice@trade"))).isEqualTo(CREATED);
    Permissions.recordUse(state, level("alice@trade"), LATER);
    assertThat(Permissions.lastUsed(state, row("alice@trade"))).isEqualTo(LATER);
  }

  @Test
  void aWebAuthnKeyIsRefusedBeforeItsFeature() {
    var packed = new ByteWriter().writeUint8(KeyType.WA.index()).writeRaw(Bytes.wrap(new byte[34]));
    packed.writeBytes(Bytes.ofUtf8("example.com"));
    Authority authority = Authority.of(PublicKey.read(new ByteReader(packed.toArray())));
    for (String permission : List.of("alice@new", "alice@trade")) {
      assertRefused(
          ErrorCode.UNACTIVATED_KEY_TYPE,
          () -> setPermission(state, permission, "active", authority));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 1, 1", "3, 3, 2, 2", "4, 3, 3, 2", "21, 15, 11, 8"})
  void theProducersAccountNeedsOverTwoThirdsAHalfAndAThirdOfThem(
      int count, long active, long majority, long minority) {
    List<Name> producers = LongStream.rangeClosed(1, count).mapToObj(Name::new).toList();
    Permissions.setProducers(state, producers);
    assertThat(List.of("active", "prod.major", "prod.minor"))
        .map(name -> row("eosio.prods@" + name).auth().threshold())
        .containsExactly(active, majority, minority);
    assertThat(row("eosio.prods").auth().accounts())
        .map(account -> account.permission().actor())
        .isEqualTo(producers);
  }

  @Test
  void theLinksToAPermissionAreListedOldestFirst() {
    link(state, "alice@trade", CAROL, "sell");
    link(state, "alice@active", CAROL, "pay");
    link(state, "alice@trade", BOB, "buy");
    assertThat(PermissionLinks.requiring(state, ALICE, TRADE))
        .map(PermissionLinkRow::code)
        .containsExactly(CAROL, BOB);
  }

  private PermissionRow row(String permission) {
    return Permissions.require(state, level(permission));
  }
}
