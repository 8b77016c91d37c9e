/* The methods of org.wordorder.Native. Text crosses as UTF-8 bytes, since JNI's own encoding of
 * strings is not UTF-8 past U+FFFF. Java has checked every array's length and every handle. */
#include <stdatomic.h>
#include <stdlib.h>

#include "core/formats/sentence.h"
#include "core/model/apply.h"
#include "core/model/profile.h"
#include "jni_subset.h"
#include "plugin/feature.h"
#include "reorder/edges/mstparser.h"

#define NATIVE(result, name, ...)                                                                  \
    JNIEXPORT result Java_org_wordorder_Native_##name(JNIEnv *env, jclass native, __VA_ARGS__)
#define POINTER(address) ((void *)(intptr_t)(address))

static jbyteArray new_bytes(JNIEnv *env, const void *bytes, size_t size) {
    jbyteArray array = (*env)->NewByteArray(env, (jsize)size);
    if (array) (*env)->SetByteArrayRegion(env, array, 0, (jsize)size, bytes);
    return array;
}

/* Passes a message to Native.report, which logs it for WO_OK and otherwise throws. */
static void report(JNIEnv *env, jclass native, wo_status status, const char *message) {
    jbyteArray bytes = new_bytes(env, message, strlen(message));
    jmethodID method = bytes ? (*env)->GetStaticMethodID(env, native, "report", "(I[B)V") : NULL;
    if (method) (*env)->CallStaticVoidMethod(env, native, method, (jint)status, bytes);
}

static bool failed(JNIEnv *env, jclass native, wo_status status, const wo_error *error) {
    if (status) report(env, native, status, error->message);
    return status != WO_OK;
}

/* A call's copy of its arguments. Java's collector may run while C works on them. */
typedef struct arguments {
    wo_arena arena;
    wo_text text;
    const char **items;
    wo_sentence sentence;
} arguments;

/* Reads `count` strings, each of which ends in NUL. */
static wo_status read_items(JNIEnv *env, jbyteArray packed, size_t count, arguments *call,
                            wo_error *error) {
    jsize size = (*env)->GetArrayLength(env, packed);
    char *text = WO_TAKE(&call->arena, char, (size_t)size);
    call->items = WO_TAKE(&call->arena, const char *, count);
    if (call->arena.failed) return wo_no_memory(error);
    (*env)->GetByteArrayRegion(env, packed, 0, size, (jbyte *)text);
    call->text = (wo_text){text, (size_t)size};
    for (size_t i = 0; i < count; text += strlen(text) + 1) call->items[i++] = text;
    if (text == call->text.data + size) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT, "a string holds the character NUL; remove it");
}

/* The bits of Sentence.columns(), in the order in which the columns follow the words. */
enum { TAGS = 1, RELATIONS = 2 };

static wo_status read_sentence(JNIEnv *env, jbyteArray packed, jint length, jint columns,
                               jintArray heads, arguments *call, wo_error *error) {
    size_t count = (size_t)length * (size_t)(1 + __builtin_popcount((unsigned)columns));
    WO_TRY(read_items(env, packed, count, call, error));
    const char **column = call->items;
    wo_sentence *sentence = &call->sentence;
    *sentence = (wo_sentence){.length = (size_t)length, .words = column};
    if (columns & TAGS) sentence->tags = column += length;
    if (columns & RELATIONS) sentence->relations = column += length;
    if (!heads) return WO_OK;
    int32_t *copy = WO_TAKE(&call->arena, int32_t, sentence->length);
    if (!copy) return wo_no_memory(error);
    (*env)->GetIntArrayRegion(env, heads, 0, length, copy);
    sentence->heads = copy;
    return WO_OK;
}

/* ---- Models ---- */

/* The memory of a call on a model. */
typedef struct scratch {
    arguments call;
    wo_workspace workspace;
} scratch;

typedef struct monitored_model {
    wo_model *model;
    wo_monitor *monitor;
    _Atomic(scratch *) spare; /* left by an earlier call, so that the next need not allocate */
} monitored_model;

static void free_scratch(scratch *memory) {
    if (!memory) return;
    wo_arena_free(&memory->call.arena);
    wo_arena_free(&memory->workspace.arena);
    free(memory);
}

static scratch *take_scratch(jlong model) {
    scratch *memory = atomic_exchange(&((monitored_model *)POINTER(model))->spare, NULL);
    if (memory) wo_arena_reset(&memory->call.arena);
    return memory ? memory : calloc(1, sizeof *memory);
}

/* A very long sentence's memory is too much to keep. */
static void leave_scratch(jlong model, scratch *memory, jint length) {
    enum { MAX_WORDS_KEPT = 200 };
    _Atomic(scratch *) *spare = &((monitored_model *)POINTER(model))->spare;
    free_scratch(length > MAX_WORDS_KEPT ? memory : atomic_exchange(spare, memory));
}

static const wo_model *model_at(jlong address) {
    return ((monitored_model *)POINTER(address))->model;
}

static void free_model(monitored_model *loaded) {
    if (!loaded) return;
    free_scratch(loaded->spare);
    wo_monitor_free(loaded->monitor);
    wo_model_free(loaded->model);
    free(loaded);
}

static void warn_if_unusual(JNIEnv *env, jclass native, jlong model, const wo_sentence *sentence) {
    wo_monitor *monitor = ((monitored_model *)POINTER(model))->monitor;
    wo_monitor_add(monitor, sentence);
    for (const char *warning; (warning = wo_monitor_warning(monitor));) {
        report(env, native, WO_OK, warning);
        if ((*env)->ExceptionCheck(env)) return;
    }
}

NATIVE(jlong, loadModel, jbyteArray path) {
    arguments call = {0};
    wo_error error;
    monitored_model *loaded = calloc(1, sizeof *loaded);
    wo_status status = loaded ? read_items(env, path, 1, &call, &error) : wo_no_memory(&error);
    if (!status) status = wo_model_load(call.items[0], &loaded->model, &error);
    if (!status && !(loaded->monitor = wo_monitor_new(loaded->model)))
        status = wo_no_memory(&error);
    wo_arena_free(&call.arena);
    if (status) free_model(loaded);
    return failed(env, native, status, &error) ? 0 : (intptr_t)loaded;
}

NATIVE(void, freeModel, jlong model) { free_model(POINTER(model)); }

NATIVE(jstring, kind, jlong model) {
    return (*env)->NewStringUTF(env, wo_model_kind(model_at(model)));
}

NATIVE(jint, needs, jlong model) { return (jint)wo_model_needs(model_at(model)); }

NATIVE(jstring, tagColumn, jlong model) {
    const char *column = wo_model_tag_column(model_at(model));
    return column ? (*env)->NewStringUTF(env, column) : NULL;
}

NATIVE(jintArray, preorder, jlong model, jbyteArray packed, jint length, jint columns,
       jintArray heads, jint nbest, jdoubleArray scores) {
    scratch *memory = take_scratch(model);
    wo_error error;
    const wo_order *orders = NULL;
    size_t count = 0;
    wo_status status =
        memory ? read_sentence(env, packed, length, columns, heads, &memory->call, &error)
               : wo_no_memory(&error);
    if (!status)
        status = wo_preorder(model_at(model), &memory->workspace, &memory->call.sentence,
                             (size_t)nbest, &orders, &count, &error);
    jintArray positions = NULL;
    if (!failed(env, native, status, &error))
        positions = (*env)->NewIntArray(env, (jsize)count * length);
    for (jsize i = 0; positions && i < (jsize)count; i++) {
        (*env)->SetIntArrayRegion(env, positions, i * length, length, orders[i].positions);
        if (scores) (*env)->SetDoubleArrayRegion(env, scores, i, 1, &orders[i].score);
    }
    if (positions) warn_if_unusual(env, native, model, &memory->call.sentence);
    leave_scratch(model, memory, length);
    return positions;
}

NATIVE(jfloatArray, edges, jlong model, jbyteArray packed, jint length, jint columns,
       jintArray heads) {
    scratch *memory = take_scratch(model);
    wo_error error;
    const float *scores = NULL;
    wo_status status =
        memory ? read_sentence(env, packed, length, columns, heads, &memory->call, &error)
               : wo_no_memory(&error);
    if (!status)
        status = wo_edge_matrix(model_at(model), &memory->workspace, &memory->call.sentence,
                                &scores, &error);
    jfloatArray matrix = NULL;
    if (!failed(env, native, status, &error))
        matrix = (*env)->NewFloatArray(env, (length + 1) * length);
    if (matrix) (*env)->SetFloatArrayRegion(env, matrix, 0, (length + 1) * length, scores);
    if (matrix) warn_if_unusual(env, native, model, &memory->call.sentence);
    leave_scratch(model, memory, length);
    return matrix;
}

NATIVE(jbyteArray, mstParserWeights, jlong model) {
    wo_text exported = wo_mstparser_exported(model_at(model));
    return new_bytes(env, exported.data, exported.size);
}

NATIVE(jbyteArray, lookUpForms, jlong model, jbyteArray packed, jint length, jint columns,
       jintArray heads) {
    arguments call = {0};
    wo_buffer forms = {0};
    wo_error error;
    wo_status status = read_sentence(env, packed, length, columns, heads, &call, &error);
    if (!status)
        status = wo_check_sentence(&call.sentence, wo_model_needs(model_at(model)), &error);
    for (jint i = 0; !status && i < length; i++) {
        const char *form =
            wo_look_up_form(wo_model_profile(model_at(model)), call.items[i], &call.arena);
        if (!call.arena.failed) wo_put(&forms, form, strlen(form) + 1);
        if (call.arena.failed || forms.failed) status = wo_no_memory(&error);
    }
    jbyteArray words = NULL;
    if (!failed(env, native, status, &error)) words = new_bytes(env, forms.data, forms.size);
    if (words) warn_if_unusual(env, native, model, &call.sentence);
    wo_buffer_free(&forms);
    wo_arena_free(&call.arena);
    return words;
}

/* ---- Features ---- */

NATIVE(jlong, openFeature, jbyteArray packed, jint count) {
    arguments call = {0};
    wo_error error;
    wo_feature *feature = NULL;
    wo_status status = read_items(env, packed, (size_t)count, &call, &error);
    if (!status)
        status = count == 1 ? wo_feature_open(call.items[0], &feature, &error)
                            : wo_feature_open_items(call.text, &feature, &error);
    wo_arena_free(&call.arena);
    return failed(env, native, status, &error) ? 0 : (intptr_t)feature;
}

NATIVE(void, closeFeature, jlong feature) { wo_feature_close(POINTER(feature)); }

NATIVE(void, logWarnings, jlong feature) {
    for (const char *warning; (warning = wo_feature_warning(POINTER(feature)));) {
        report(env, native, WO_OK, warning);
        if ((*env)->ExceptionCheck(env)) return;
    }
}

NATIVE(jlong, begin, jlong feature, jbyteArray tokens, jint length) {
    arguments call = {0};
    wo_error error;
    wo_context *context = NULL;
    wo_status status = read_items(env, tokens, (size_t)length, &call, &error);
    if (!status)
        status = wo_feature_begin(POINTER(feature), call.items, (size_t)length, &context, &error);
    wo_arena_free(&call.arena);
    return failed(env, native, status, &error) ? 0 : (intptr_t)context;
}

NATIVE(jlong, beginSentence, jlong feature, jbyteArray packed, jint length, jint columns,
       jintArray heads) {
    arguments call = {0};
    wo_error error;
    wo_context *context = NULL;
    wo_status status = read_sentence(env, packed, length, columns, heads, &call, &error);
    if (!status)
        status = wo_feature_begin_sentence(POINTER(feature), &call.sentence, &context, &error);
    wo_arena_free(&call.arena);
    return failed(env, native, status, &error) ? 0 : (intptr_t)context;
}

/* The calls from here on are short, so they use Java's arrays in place. Where that fails, the JVM
 * has left an OutOfMemoryError. */

NATIVE(jlong, beginMatrix, jfloatArray matrix, jint length, jboolean skip_unaligned) {
    wo_error error;
    wo_context *context = NULL;
    float *scores = (*env)->GetPrimitiveArrayCritical(env, matrix, NULL);
    if (!scores) return 0;
    wo_status status =
        wo_feature_begin_matrix(scores, (size_t)length, skip_unaligned, &context, &error);
    (*env)->ReleasePrimitiveArrayCritical(env, matrix, scores, JNI_ABORT);
    return failed(env, native, status, &error) ? 0 : (intptr_t)context;
}

NATIVE(void, end, jlong context) { wo_feature_end(POINTER(context)); }

NATIVE(jint, stateSize, jlong context) { return (jint)wo_feature_state_size(POINTER(context)); }

NATIVE(jbyteArray, phrase, jlong context, jint begin, jint end, jintArray links) {
    wo_error error;
    wo_phrase phrase;
    size_t link_count = (size_t)(*env)->GetArrayLength(env, links) / 2;
    wo_link *pairs = (*env)->GetPrimitiveArrayCritical(env, links, NULL);
    if (!pairs) return NULL;
    wo_status status = wo_feature_phrase(POINTER(context), (size_t)begin, (size_t)end, pairs,
                                         link_count, &phrase, &error);
    (*env)->ReleasePrimitiveArrayCritical(env, links, pairs, JNI_ABORT);
    return failed(env, native, status, &error) ? NULL : new_bytes(env, &phrase, sizeof phrase);
}

NATIVE(jfloat, extend, jlong context, jbyteArray state, jbyteArray stored_phrase) {
    wo_phrase phrase;
    (*env)->GetByteArrayRegion(env, stored_phrase, 0, sizeof phrase, (jbyte *)&phrase);
    void *bytes = (*env)->GetPrimitiveArrayCritical(env, state, NULL);
    if (!bytes) return 0;
    float score = wo_feature_extend(POINTER(context), bytes, &phrase, bytes);
    (*env)->ReleasePrimitiveArrayCritical(env, state, bytes, 0);
    return score;
}

/* ---- The bridge from Python ---- */

/* This is what the JVM calls when its last thread ends. Java code has no access to it. */
JNIEXPORT void Java_org_wordorder_Native_runShutdownHooks(JNIEnv *env, jclass native) {
    jclass shutdown = (*env)->FindClass(env, "java/lang/Shutdown");
    jmethodID run = shutdown ? (*env)->GetStaticMethodID(env, shutdown, "shutdown", "()V") : NULL;
    if (run) (*env)->CallStaticVoidMethod(env, shutdown, run);
}
