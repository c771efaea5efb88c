package dev.nyala.protocol.authority;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.List;
import java.util.function.Function;

/** A permission's rule: it is satisfied when the weights provided reach the threshold. */
public record Authority(
    long threshold,
    List<KeyWeight> keys,
    List<PermissionLevelWeight> accounts,
    List<WaitWeight> waits)
    implements Packable {

  private static final int MAX_ENTRIES = 1 << 16;

  public Authority {
    keys = List.copyOf(keys);
    accounts = List.copyOf(accounts);
    waits = List.copyOf(waits);
  }

  /** Satisfied by one key. */
  public static Authority of(PublicKey key) {
    return new Authority(1, List.of(new KeyWeight(key, 1)), List.of(), List.of());
  }

  /** Satisfied by one other permission. */
  public static Authority of(PermissionLevel level) {
    return new Authority(1, List.of(), List.of(new PermissionLevelWeight(level, 1)), List.of());
  }

  /** The same keys, with an account's own contract in place of any other accounts. */
  public Authority withCodeOf(Name account) {
    var code = new PermissionLevel(account, SystemNames.CODE_PERMISSION);
    return new Authority(threshold, keys, List.of(new PermissionLevelWeight(code, 1)), waits);
  }

  public static Authority read(ByteReader in) {
    return new Authority(
        in.readUint32(),
        in.readList(KeyWeight::read),
        in.readList(PermissionLevelWeight::read),
        in.readList(WaitWeight::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(threshold).writeList(keys).writeList(accounts).writeList(waits);
  }

  /** Whether an account may be given this: each list strictly ascending, the threshold in reach. */
  public boolean isValid() {
    return keys.size() + accounts.size() + waits.size() <= MAX_ENTRIES
        && threshold > 0
        && ascends(keys, KeyWeight::key)
        && ascends(accounts, PermissionLevelWeight::permission)
        && ascends(waits, WaitWeight::waitSec)
        && (waits.isEmpty() || waits.getFirst().waitSec() > 0)
        && totalWeight() >= threshold;
  }

  private long totalWeight() {
    return keys.stream().mapToLong(KeyWeight::weight).sum()
        + accounts.stream().mapToLong(PermissionLevelWeight::weight).sum()
        + waits.stream().mapToLong(WaitWeight::weight).sum();
  }

  private static <T, K extends Comparable<K>> boolean ascends(List<T> list, Function<T, K> key) {
    for (int i = 1; i < list.size(); i++) {
      if (key.apply(list.get(i - 1)).compareTo(key.apply(list.get(i))) >= 0) {
        return false;
      }
    }
    return true;
  }
}
