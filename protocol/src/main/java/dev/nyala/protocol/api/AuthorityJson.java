package dev.nyala.protocol.api;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.authority.WaitWeight;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProducerKey;
import dev.nyala.protocol.block.ProducerSchedule;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;

/** Permissions, producer schedules and finalizer policies as JSON. */
public final class AuthorityJson {
  private AuthorityJson() {}

  public static void level(JsonWriter out, PermissionLevel level) {
    out.beginObject()
        .field("actor", level.actor())
        .field("permission", level.permission())
        .endObject();
  }

  public static PermissionLevel readLevel(Json json) {
    return new PermissionLevel(
        json.find("actor").map(Json::name).orElse(Name.EMPTY),
        json.find("permission").map(Json::name).orElse(Name.EMPTY));
  }

  public static void authority(JsonWriter out, Authority authority) {
    out.beginObject()
        .field("threshold", authority.threshold())
        .key("keys")
        .array(authority.keys(), AuthorityJson::keyWeight);
    out.key("accounts")
        .array(
            authority.accounts(),
            (to, account) -> {
              level(to.beginObject().key("permission"), account.permission());
              to.field("weight", account.weight()).endObject();
            });
    out.key("waits")
        .array(
            authority.waits(),
            (to, wait) ->
                to.beginObject()
                    .field("wait_sec", wait.waitSec())
                    .field("weight", wait.weight())
                    .endObject());
    out.endObject();
  }

  /** Reads the lists in the order that they are given, which need not be a valid one. */
  public static Authority readAuthority(Json json) {
    return new Authority(
        unsigned(json, "threshold", Integer.SIZE),
        json.get("keys")
            .list(each -> new KeyWeight(PublicKey.parse(each.get("key").string()), weight(each))),
        json.get("accounts")
            .list(
                each -> new PermissionLevelWeight(readLevel(each.get("permission")), weight(each))),
        json.get("waits")
            .list(each -> new WaitWeight(unsigned(each, "wait_sec", Integer.SIZE), weight(each))));
  }

  private static int weight(Json json) {
    return (int) unsigned(json, "weight", Short.SIZE);
  }

  /** A number that wrapped around would give a weaker authority than was meant. */
  private static long unsigned(Json json, String field, int bits) {
    long number = json.get(field).int64();
    if (number >>> bits != 0) {
      throw ErrorCode.OUT_OF_RANGE.because(
          "the " + field + " " + number + " does not fit a uint" + bits);
    }
    return number;
  }

  private static void keyWeight(JsonWriter out, KeyWeight key) {
    out.beginObject().field("key", key.key()).field("weight", key.weight()).endObject();
  }

  public static void signingAuthority(JsonWriter out, BlockSigningAuthority authority) {
    out.beginArray()
        .number(0)
        .beginObject()
        .field("threshold", authority.threshold())
        .key("keys")
        .array(authority.keys(), AuthorityJson::keyWeight)
        .endObject()
        .endArray();
  }

  static void producer(JsonWriter out, ProducerAuthority producer) {
    signingAuthority(
        out.beginObject().field("producer_name", producer.producerName()).key("authority"),
        producer.authority());
    out.endObject();
  }

  public static void schedule(JsonWriter out, ProducerAuthoritySchedule schedule) {
    out.beginObject()
        .field("version", schedule.version())
        .key("producers")
        .array(schedule.producers(), AuthorityJson::producer)
        .endObject();
  }

  static void singleKeySchedule(JsonWriter out, ProducerSchedule schedule) {
    out.beginObject()
        .field("version", schedule.version())
        .key("producers")
        .array(
            schedule.producers(),
            (to, each) ->
                to.beginObject()
                    .field("producer_name", each.producerName())
                    .field("block_signing_key", each.blockSigningKey())
                    .endObject())
        .endObject();
  }

  static ProducerSchedule readSingleKeySchedule(Json json) {
    return new ProducerSchedule(
        json.get("version").uint32(),
        json.get("producers")
            .list(
                each ->
                    new ProducerKey(
                        each.get("producer_name").name(),
                        PublicKey.parse(each.get("block_signing_key").string()))));
  }

  static void finalizer(JsonWriter out, FinalizerAuthority finalizer) {
    out.beginObject()
        .key("description")
        .utf8(finalizer.description())
        .key("weight")
        .unsigned(finalizer.weight())
        .field("public_key", finalizer.publicKey())
        .endObject();
  }

  public static void policy(JsonWriter out, FinalizerPolicy policy) {
    out.beginObject()
        .field("generation", policy.generation())
        .key("threshold")
        .unsigned(policy.threshold())
        .key("finalizers")
        .array(policy.finalizers(), AuthorityJson::finalizer)
        .endObject();
  }
}
