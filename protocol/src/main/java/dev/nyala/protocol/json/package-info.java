/**
 * JSON as nodeos reads and writes it. {@link dev.nyala.protocol.json.Json} is the way in, {@link
 * dev.nyala.protocol.json.JsonWriter} the way out.
 */
@NullMarked
package dev.nyala.protocol.json;

import org.jspecify.annotations.NullMarked;
