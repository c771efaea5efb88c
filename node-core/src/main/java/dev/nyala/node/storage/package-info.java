/**
 * The data folder: who may use it, and how a chain starts from what is in it. Start at {@link
 * dev.nyala.node.storage.DataFolder}.
 */
@NullMarked
package dev.nyala.node.storage;

import org.jspecify.annotations.NullMarked;
