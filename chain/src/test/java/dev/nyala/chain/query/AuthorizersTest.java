package dev.nyala.chain.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class AuthorizersTest {
  private static final Name ACTIVE = Name.of("active");
  private static final PublicKey KEY = key(1, 0);
  private static final PublicKey OTHER_KEY = key(2, 0);
  private static final PublicKey SAME_TERM = key(1, 1);

  private final Database database = Database.inMemory(Tables.SCHEMA);

  @Test
  void eachEntryThatIsWantedMatchesOnce() {
    PermissionLevel bobActive = PermissionLevel.of("bob", "active");
    PermissionLevel bobCode = PermissionLevel.of("bob", "eosio.code");
    var authority =
        new Authority(
            1,
            List.of(
                new KeyWeight(KEY, 1), new KeyWeight(SAME_TERM, 2), new KeyWeight(OTHER_KEY, 3)),
            List.of(new PermissionLevelWeight(bobActive, 4), new PermissionLevelWeight(bobCode, 5)),
            List.of());
    StateRoot root = saved(with(database.checkpointRoot(), "alice", authority));

    assertThat(find(root, Set.of(bobCode), Set.of(KEY, OTHER_KEY)))
        .containsExactlyInAnyOrder("alice 1", "alice 3", "alice 5");
    assertThat(find(root, Set.of(bobCode, PermissionLevel.of("bob", "")), Set.of()))
        .containsExactly("alice 4", "alice 5");
  }

  @Test
  void eachForkHasItsOwnAnswer() {
    StateRoot start = saved(with(database.checkpointRoot(), "alice", Authority.of(KEY)));
    StateRoot left = with(start, "alice", Authority.of(OTHER_KEY));
    StateRoot right = with(start, "bob", Authority.of(KEY));

    assertThat(find(left, Set.of(), Set.of(KEY))).isEmpty();
    assertThat(find(left, Set.of(), Set.of(OTHER_KEY))).containsExactly("alice 1");
    assertThat(find(right, Set.of(), Set.of(KEY))).containsExactly("alice 1", "bob 1");
    assertThat(find(saved(right), Set.of(), Set.of(KEY, OTHER_KEY)))
        .containsExactly("alice 1", "bob 1");
  }

  private StateRoot with(StateRoot parent, String account, Authority authority) {
    StateLayer layer = database.newLayer(parent);
    Name owner = Name.of(account);
    PermissionRow old = layer.get(Tables.PERMISSIONS, PermissionRow.key(owner, ACTIVE));
    if (old == null) {
      long id = layer.nextId(Tables.PERMISSIONS);
      layer.insert(
          Tables.PERMISSIONS,
          new PermissionRow(id, Name.of("owner"), owner, ACTIVE, TimePoint.EPOCH, authority));
    } else {
      layer.update(Tables.PERMISSIONS, old.withAuth(authority, TimePoint.EPOCH));
    }
    return layer.seal();
  }

  private StateRoot saved(StateRoot root) {
    database.checkpoint(root, new byte[0]).join();
    database.build(Tables.PERMISSIONS_BY_AUTHORIZER, () -> {});
    return root;
  }

  /** Returns each match's account and weight. */
  private List<String> find(StateRoot root, Set<PermissionLevel> accounts, Set<PublicKey> keys) {
    var found = new ArrayList<String>();
    try (StateView state = database.view(root)) {
      new Authorizers(accounts, keys)
          .find(state, match -> found.add(match.permission().owner() + " " + match.weight()));
    }
    return found;
  }

  private static PublicKey key(int first, int last) {
    byte[] point = new byte[33];
    point[0] = 2;
    point[1] = (byte) first;
    point[32] = (byte) last;
    return new PublicKey.K1(Bytes.wrap(point));
  }
}
