package dev.nyala.statehistory.search;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;

/** Something that an action can be found by. The two words are part of the stored format. */
public record Term(long kind, long value) implements Comparable<Term> {
  /** Every action has it. */
  public static final Term ANY = new Term(0, 0);

  public static Term receiver(Name account) {
    return new Term(1, account.bits());
  }

  public static Term contract(Name account) {
    return new Term(2, account.bits());
  }

  public static Term action(Name name) {
    return new Term(3, name.bits());
  }

  public static Term actor(Name account) {
    return new Term(4, account.bits());
  }

  public static Term permission(Name name) {
    return new Term(5, name.bits());
  }

  /** What an account's own history lists. */
  public static Term listedFor(Name account) {
    return new Term(6, account.bits());
  }

  /**
   * A field of the data with this text. Anyone may choose both, so 127 bits of a hash stand for
   * them.
   */
  public static Term field(String name, String text) {
    Digest hash = new ByteWriter().writeString(name).writeString(text).digest();
    return new Term(hash.word0() | Long.MIN_VALUE, hash.word1());
  }

  Key key(long sequence) {
    return Key.of(kind, value, sequence);
  }

  KeyRange keys() {
    return new KeyRange(key(0), key(Long.MAX_VALUE));
  }

  @Override
  public int compareTo(Term other) {
    return kind == other.kind
        ? Long.compareUnsigned(value, other.value)
        : Long.compareUnsigned(kind, other.kind);
  }
}
