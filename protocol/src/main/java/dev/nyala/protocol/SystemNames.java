package dev.nyala.protocol;

/** The names that the protocol itself gives a meaning. */
public final class SystemNames {
  public static final Name EOSIO = Name.of("eosio");
  public static final Name NULL_ACCOUNT = Name.of("eosio.null");
  public static final Name PRODUCERS_ACCOUNT = Name.of("eosio.prods");

  public static final Name OWNER = Name.of("owner");
  public static final Name ACTIVE = Name.of("active");

  /** Permissions of the producers' account, for more than a half and more than a third of them. */
  public static final Name PRODUCER_MAJORITY = Name.of("prod.major");

  public static final Name PRODUCER_MINORITY = Name.of("prod.minor");

  /** Linked to an action, lets any permission of the account send it. */
  public static final Name ANY_PERMISSION = Name.of("eosio.any");

  /** The permission that an account's contract holds while it runs. It has no row. */
  public static final Name CODE_PERMISSION = Name.of("eosio.code");

  public static final Name NEWACCOUNT = Name.of("newaccount");
  public static final Name SETCODE = Name.of("setcode");
  public static final Name SETABI = Name.of("setabi");
  public static final Name UPDATEAUTH = Name.of("updateauth");
  public static final Name DELETEAUTH = Name.of("deleteauth");
  public static final Name LINKAUTH = Name.of("linkauth");
  public static final Name UNLINKAUTH = Name.of("unlinkauth");
  public static final Name CANCELDELAY = Name.of("canceldelay");
  public static final Name ONBLOCK = Name.of("onblock");
  public static final Name ONERROR = Name.of("onerror");

  private static final int RESERVED_PREFIX_BITS = 6 * 5;

  private SystemNames() {}

  /** Tells whether a name starts with "eosio.". */
  public static boolean isReserved(Name name) {
    return (name.bits() ^ EOSIO.bits()) >>> (Long.SIZE - RESERVED_PREFIX_BITS) == 0
        && !name.equals(EOSIO);
  }
}
