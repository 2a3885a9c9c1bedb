/* The command's readers behind a small C interface, for the Python package. It is a library of its
 * own, so that libddforce carries no parsers. It is not installed as a header, and may change with
 * any release. */
#ifndef DDFORCE_READ_H
#define DDFORCE_READ_H

#include "ddforce.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ddf_reading ddf_reading;

/* Reads the files that `request` names, in `count` pairs of a name and a value:
 *   "network", "links", "control", "points"   a path
 *   "cell"        nine numbers, separated by commas
 *   "periodic"    the letters of the periodic axes
 *   "set.NAME"    an option of the library that is given beside the files
 * Returns NULL only if memory runs out. The caller frees the result with ddf_reading_destroy. */
DDF_API ddf_reading* ddf_reading_create(int64_t count, const char* const* request);
DDF_API void ddf_reading_destroy(ddf_reading* reading);

DDF_API ddf_status ddf_reading_status(const ddf_reading* reading);

/* A part of the result, which lasts as long as that does. `bytes` receives its size, which is zero
 * for a part that is absent.
 *   doubles   "positions", "burgers", "points", "box" (the origin, then the edges)
 *   int64_t   "links", "tags", "constraints", "periodic"
 *   text      "message", "format"; "warnings" and "options" (name=value), each ended by a zero byte
 */
DDF_API const void* ddf_reading_part(const ddf_reading* reading, const char* name, int64_t* bytes);

#ifdef __cplusplus
}
#endif
#endif /* DDFORCE_READ_H */
