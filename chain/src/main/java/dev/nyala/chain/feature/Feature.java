package dev.nyala.chain.feature;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The protocol features, named by their codenames. Each comes after those it depends on.
 *
 * <p>Blocks and contracts refer to a feature by its {@link #digest()}, which covers the number, the
 * description digest and the dependencies given here.
 */
@SuppressWarnings("ImmutableEnumChecker") // Digests and List.of are immutable.
public enum Feature {
  PREACTIVATE_FEATURE(
      0,
      "64fe7df32e9b86be2b296b3f81dfd527f84e82b98e363bc97e40bc7a83733310",
      "Lets a privileged contract schedule other features for the next block."),
  ONLY_LINK_TO_EXISTING_PERMISSION(
      1,
      "f3c3d91c4603cde2397268bfed4e662465293aab10cd9416db0d442b8cec2949",
      "`linkauth` needs the permission to exist on the linking account."),
  REPLACE_DEFERRED(
      2,
      "9908b3f8413c8474ab2a6be149d3f4f6d0421d37886033f27d4759c47a26d944",
      "Replacing a deferred transaction refunds its RAM, and past leaks are repaid."),
  NO_DUPLICATE_DEFERRED_ID(
      3,
      "45967387ee92da70171efd9fefd1ca8061b5efe6f124d269cd2468b47f1575a0",
      "Deferred transactions carry their origin, which makes their ids unique.",
      REPLACE_DEFERRED),
  FIX_LINKAUTH_RESTRICTION(
      4,
      "a98241c83511dc86c857221b9372b4aa7cea3aaebc567a48604e1d3db3557050",
      "Only `eosio`'s own authorization actions are unlinkable, not their namesakes."),
  DISALLOW_EMPTY_PRODUCER_SCHEDULE(
      5,
      "2853617cec3eabd41881eb48882e6fc5e81a0db917d375057864b3befbe29acd",
      "A proposed schedule needs at least one producer."),
  RESTRICT_ACTION_TO_SELF(
      6,
      "e71b6712188391994c78d8c722c1d42c477cf091e5601b5cf1befd05721a57f3",
      "What a contract sends to itself is authorized like any other action."),
  ONLY_BILL_FIRST_AUTHORIZER(
      7,
      "2f1f13e291c79da5a2bbad259ed7c1f2d34f697ea460b14b565ac33b063b73e2",
      "The first authorizer alone pays for a transaction's CPU and NET."),
  FORWARD_SETCODE(
      8,
      "898082c59f921d0042e581f00a59d5ceb8be6f1d9c7a45b6f07c0e26eaee0222",
      "The contract on `eosio` sees `setcode` actions."),
  GET_SENDER(
      9,
      "1eab748b95a2e6f4d7cb42065bdee5566af8efddf01a55a0a8d831b823f8828a",
      "An inline action can ask which contract sent it."),
  RAM_RESTRICTIONS(
      10,
      "1812fdb5096fd854a4958eb9d53b43219d114de0e858ce00255bd46569ad2c68",
      "Charging RAM to another account is judged by the action's net effect."),
  WEBAUTHN_KEY(
      11,
      "927fdf78c51e77a899f2db938249fb1f8bb38f4e43d9c1f75b190492080cbc34",
      "WebAuthn becomes the third kind of key and signature."),
  WTMSIG_BLOCK_SIGNATURES(
      12,
      "ab76031cad7a457f4fd5f5fca97a3f03b8a635278e0416f77dcc91eb99a48e10",
      "A producer signs blocks with a weighted set of keys."),
  ACTION_RETURN_VALUE(
      13,
      "69b064c5178e2738e144ed6caa9349a3995370d78db29e494b3126ebd9111966",
      "Actions return a value, which their digest covers."),
  KV_DATABASE(
      14,
      "14cfb3252a5fa3ae4c764929e0bbc467528990c9cc46aefcc7f16367f28b6278",
      "EOSIO 2.1's key-value tables. nodeos lacks it, so a node has it only with"
          + " `offer-key-value-tables`."),
  BLOCKCHAIN_PARAMETERS(
      16,
      "70787548dcea1a2c52c913a37f74ce99e6caae79110d7ca7b859936a0075b314",
      "Chain parameters are read and set one by one."),
  GET_CODE_HASH(
      17,
      "d2596697fed14a0840013647b99045022ae6a885089f35a7e78da7a43ad76ed4",
      "Contracts can read any account's code hash."),
  CONFIGURABLE_WASM_LIMITS2(
      18,
      "8139e99247b87f18ef7eae99f07f00ea3adf39ed53f4d2da3f44e6aa0bfd7c62",
      "WebAssembly limits become chain parameters."),
  CRYPTO_PRIMITIVES(
      19,
      "68d6405cb8df3de95bd834ebb408196578500a9f818ff62ccc68f60b932f7d82",
      "Host functions for alt_bn128, BLAKE2, SHA-3, modular powers and raw K1 recovery."),
  GET_BLOCK_NUM(
      20,
      "e5d7992006e628a38c5e6c28dd55ff5e57ea682079bf41fef9b3cced0f46b491",
      "Contracts can read the number of the block they run in."),
  BLS_PRIMITIVES2(
      21,
      "c0cce5bcd8ea19a28d9e12eafda65ebe6d0e0177e280d4f20c7ad66dcd9e011b",
      "Host functions for BLS12-381."),
  DISABLE_DEFERRED_TRXS_STAGE_1(
      22,
      "440c3efaaab212c387ce967c574dc813851cf8332d041beb418dfaf55facd5a9",
      "Deferred transactions can no longer be sent or cancelled, only expire."),
  DISABLE_DEFERRED_TRXS_STAGE_2(
      23,
      "a857eeb932774c511a40efb30346ec01bfb7796916b54c3c69fe7e5fb70d5cba",
      "Waiting deferred transactions are dropped and their RAM refunded.",
      DISABLE_DEFERRED_TRXS_STAGE_1),
  SAVANNA(
      24,
      "01a8bebb4922c38293a8909668f7d00ba4a21a455c69719ad7dcc33ea1e631c0",
      "Setting finalizers starts the transition to Savanna consensus.",
      ONLY_LINK_TO_EXISTING_PERMISSION,
      REPLACE_DEFERRED,
      NO_DUPLICATE_DEFERRED_ID,
      FIX_LINKAUTH_RESTRICTION,
      DISALLOW_EMPTY_PRODUCER_SCHEDULE,
      RESTRICT_ACTION_TO_SELF,
      ONLY_BILL_FIRST_AUTHORIZER,
      FORWARD_SETCODE,
      GET_SENDER,
      RAM_RESTRICTIONS,
      WEBAUTHN_KEY,
      WTMSIG_BLOCK_SIGNATURES,
      ACTION_RETURN_VALUE,
      BLOCKCHAIN_PARAMETERS,
      GET_CODE_HASH,
      CONFIGURABLE_WASM_LIMITS2,
      CRYPTO_PRIMITIVES,
      GET_BLOCK_NUM,
      BLS_PRIMITIVES2,
      DISABLE_DEFERRED_TRXS_STAGE_1,
      DISABLE_DEFERRED_TRXS_STAGE_2);

  private static final int BUILTIN_KIND = 0;
  private static final Map<Digest, Feature> BY_DIGEST = indexByDigest();

  private final Digest descriptionDigest;
  private final String summary;
  private final List<Feature> dependencies;
  private final Digest digest;

  Feature(int number, String descriptionDigest, String summary, Feature... dependencies) {
    this.descriptionDigest = Digest.fromHex(descriptionDigest);
    this.summary = summary;
    Arrays.sort(dependencies, Comparator.comparing(Feature::digest));
    this.dependencies = List.of(dependencies);
    var preimage = new ByteWriter();
    preimage.writeUint32(BUILTIN_KIND);
    preimage.writeDigest(this.descriptionDigest);
    preimage.writeVarUint32(dependencies.length);
    for (Feature dependency : this.dependencies) {
      preimage.writeDigest(dependency.digest);
    }
    preimage.writeUint32(number);
    this.digest = preimage.digest();
  }

  /** The feature with this digest, or null if this node knows none. */
  public static @Nullable Feature withDigest(Digest digest) {
    return BY_DIGEST.get(digest);
  }

  /** The feature with this digest, which this node must know. */
  public static Feature require(Digest digest) {
    Feature feature = withDigest(digest);
    if (feature == null) {
      throw new UnsupportedException(
          ErrorCode.PROTOCOL_FEATURE, "no known protocol feature has digest " + digest);
    }
    return feature;
  }

  public Digest digest() {
    return digest;
  }

  /** The hash of the feature's specification text. */
  public Digest descriptionDigest() {
    return descriptionDigest;
  }

  /** One sentence for the reference page. */
  public String summary() {
    return summary;
  }

  /** The features that must be active first, in the order of their digests. */
  public List<Feature> dependencies() {
    return dependencies;
  }

  /** What a node allows unless its operator says otherwise. */
  public SubjectiveRestrictions defaultRestrictions() {
    return switch (this) {
      // Nothing can be pre-activated until this one is active.
      case PREACTIVATE_FEATURE -> SubjectiveRestrictions.NONE;
      case KV_DATABASE -> SubjectiveRestrictions.SWITCHED_OFF;
      default -> SubjectiveRestrictions.PREACTIVATION_ONLY;
    };
  }

  private static Map<Digest, Feature> indexByDigest() {
    var index = new HashMap<Digest, Feature>();
    for (Feature feature : values()) {
      index.put(feature.digest, feature);
    }
    return index;
  }
}
