/** What Atoll's other packages share. It is no API, and may change in any release. */
package atoll.internal;
