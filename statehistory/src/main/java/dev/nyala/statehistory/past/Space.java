package dev.nyala.statehistory.past;

import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * The store's ordered maps. All but the first two hold versions: the key is a row's key of {@link
 * #keyWords} words and then a block's number, and the value is empty if that block removed the row.
 *
 * <p>Deltas have no ids of tables, so a contract's rows go by their <em>place</em>: the contract,
 * the scope and the table. The order of the constants is part of the format.
 */
enum Space {
  /** A block's number, to its {@link PastBlock}. */
  BLOCKS(1),
  /**
   * A block's number and a count, to a list of the spaces and keys of the versions that it wrote.
   */
  JOURNAL(2),

  // These hold the fields of a delta's row, under the row's key in the chain's state.
  ACCOUNTS(1),
  ACCOUNT_METADATA(1),
  CODE(4),
  PROTOCOL_STATE(0),
  PERMISSIONS(2),
  RESOURCE_LIMITS(2),
  RESOURCE_USAGE(1),
  RESOURCE_STATE(0),
  RESOURCE_CONFIG(0),

  // These two hold a number that orders the links by their creation, and then the link.
  LINKS(3),
  LINKS_BY_PERMISSION(3),

  /** A place, to its payer and the count of its rows and index entries. */
  TABLES(3),
  /** A place and a primary key, to the payer and the value. */
  ROWS(4),
  /** A contract, to the {@link RowWriter} of its rows in this very block. */
  WRITERS(1),
  /**
   * A place, a primary key and a {@link RowChange#position}, to a {@link RowWriter} and what it
   * made of the row. A block's last step leaves that to the row's version.
   */
  STEPS(5),
  /** A place, a primary key and a kind of index, to the index entry. */
  SECONDARY_ROWS(5),

  // A place, a secondary key in its order and a primary key, to the index entry.
  BY_UINT64(5),
  BY_UINT128(6),
  BY_UINT256(8),
  BY_FLOAT64(5),
  BY_FLOAT128(6),

  /** The fields of a delta's row. */
  GLOBAL_PROPERTIES(0);

  static final int VERSION = 1;

  static final List<Space> ALL = List.of(values());

  final int keyWords;

  Space(int keyWords) {
    this.keyWords = keyWords;
  }

  static IndexStore open(Path folder, Digest chainId) {
    return IndexStore.open(
        folder,
        VERSION,
        chainId,
        ALL.stream().map(space -> space.name().toLowerCase(Locale.ROOT)).toArray(String[]::new));
  }

  /** Whether a version tells of its own block alone, and not of those after it. */
  boolean isOfOneBlock() {
    return this == WRITERS || this == STEPS;
  }

  static Space of(int number) {
    return ALL.get(number - 1);
  }

  static Space orderedBy(SecondaryKind kind) {
    return switch (kind) {
      case UINT64 -> BY_UINT64;
      case UINT128 -> BY_UINT128;
      case UINT256 -> BY_UINT256;
      case FLOAT64 -> BY_FLOAT64;
      case FLOAT128 -> BY_FLOAT128;
    };
  }

  @SuppressWarnings("EnumOrdinal") // An IndexStore numbers its spaces by their order.
  int number() {
    return ordinal() + 1;
  }
}
