/* The part of the Java Native Interface that native.c uses, under the names of a JDK's jni.h.
 *
 * The package must build where there is no JDK, and still serve one that is installed later. The
 * JNI specification fixes each function's index in the table, and a test holds these to jni.h. */
#pragma once

#include <stdint.h>

#define JNIEXPORT __attribute__((visibility("default")))
#define JNI_ABORT 2

typedef uint8_t jboolean;
typedef int8_t jbyte;
typedef int32_t jint, jsize;
typedef int64_t jlong;
typedef float jfloat;
typedef double jdouble;
typedef struct jni_object *jclass, *jstring, *jarray, *jbyteArray, *jintArray, *jfloatArray,
    *jdoubleArray;
typedef struct jni_method *jmethodID;
typedef const struct JNINativeInterface_ *JNIEnv;

#define UNUSED_SLOTS(first, last) void *unused_##first[last - first + 1]

struct JNINativeInterface_ {
    UNUSED_SLOTS(0, 5);
    jclass (*FindClass)(JNIEnv *, const char *name);
    UNUSED_SLOTS(7, 112);
    jmethodID (*GetStaticMethodID)(JNIEnv *, jclass, const char *name, const char *signature);
    UNUSED_SLOTS(114, 140);
    void (*CallStaticVoidMethod)(JNIEnv *, jclass, jmethodID, ...);
    UNUSED_SLOTS(142, 166);
    jstring (*NewStringUTF)(JNIEnv *, const char *);
    UNUSED_SLOTS(168, 170);
    jsize (*GetArrayLength)(JNIEnv *, jarray);
    UNUSED_SLOTS(172, 175);
    jbyteArray (*NewByteArray)(JNIEnv *, jsize);
    UNUSED_SLOTS(177, 178);
    jintArray (*NewIntArray)(JNIEnv *, jsize);
    UNUSED_SLOTS(180, 180);
    jfloatArray (*NewFloatArray)(JNIEnv *, jsize);
    UNUSED_SLOTS(182, 199);
    void (*GetByteArrayRegion)(JNIEnv *, jbyteArray, jsize start, jsize count, jbyte *);
    UNUSED_SLOTS(201, 202);
    void (*GetIntArrayRegion)(JNIEnv *, jintArray, jsize start, jsize count, jint *);
    UNUSED_SLOTS(204, 207);
    void (*SetByteArrayRegion)(JNIEnv *, jbyteArray, jsize start, jsize count, const jbyte *);
    UNUSED_SLOTS(209, 210);
    void (*SetIntArrayRegion)(JNIEnv *, jintArray, jsize start, jsize count, const jint *);
    UNUSED_SLOTS(212, 212);
    void (*SetFloatArrayRegion)(JNIEnv *, jfloatArray, jsize start, jsize count, const jfloat *);
    void (*SetDoubleArrayRegion)(JNIEnv *, jdoubleArray, jsize start, jsize count, const jdouble *);
    UNUSED_SLOTS(215, 221);
    void *(*GetPrimitiveArrayCritical)(JNIEnv *, jarray, jboolean *is_copy);
    void (*ReleasePrimitiveArrayCritical)(JNIEnv *, jarray, void *, jint mode);
    UNUSED_SLOTS(224, 227);
    jboolean (*ExceptionCheck)(JNIEnv *);
};
