apiVersion: v1
kind: Namespace
metadata:
  labels:
    pod-security.kubernetes.io/enforce: restricted
  name: scheduled
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/name: every-minute
  name: every-minute
  namespace: scheduled
---
apiVersion: batch/v1
kind: CronJob
metadata:
  labels:
    app.kubernetes.io/name: every-minute
  name: every-minute
  namespace: scheduled
spec:
  concurrencyPolicy: Allow
  jobTemplate:
    spec:
      template:
        metadata:
          labels:
            app.kubernetes.io/name: every-minute
            cdk8s-workloads/workload: every-minute
        spec:
          automountServiceAccountToken: false
          containers:
            - command:
                - date
              image: busybox:1.37
              name: every-minute
              resources:
                limits:
                  memory: 512Mi
                requests:
                  cpu: 100m
                  memory: 128Mi
              securityContext:
                allowPrivilegeEscalation: false
                capabilities:
                  drop:
                    - ALL
                readOnlyRootFilesystem: true
              volumeMounts:
                - mountPath: /tmp
                  name: tmp
          enableServiceLinks: false
          restartPolicy: Never
          securityContext:
            fsGroup: 65532
            fsGroupChangePolicy: OnRootMismatch
            runAsGroup: 65532
            runAsNonRoot: true
            runAsUser: 65532
            seccompProfile:
              type: RuntimeDefault
          serviceAccountName: every-minute
          volumes:
            - emptyDir: {}
              name: tmp
  schedule: "* * * * *"
  startingDeadlineSeconds: 600
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/name: nightly
  name: nightly
  namespace: scheduled
---
apiVersion: batch/v1
kind: CronJob
metadata:
  labels:
    app.kubernetes.io/name: nightly
  name: nightly
  namespace: scheduled
spec:
  concurrencyPolicy: Forbid
  failedJobsHistoryLimit: 3
  jobTemplate:
    spec:
      activeDeadlineSeconds: 1800
      backoffLimit: 2
      completions: 2
      parallelism: 2
      podFailurePolicy:
        rules:
          - action: Ignore
            onPodConditions:
              - status: "True"
                type: DisruptionTarget
      template:
        metadata:
          labels:
            app.kubernetes.io/name: nightly
            cdk8s-workloads/workload: nightly
        spec:
          automountServiceAccountToken: false
          containers:
            - command:
                - date
              image: busybox:1.37
              name: nightly
              resources:
                limits:
                  memory: 512Mi
                requests:
                  cpu: 100m
                  memory: 128Mi
              securityContext:
                allowPrivilegeEscalation: false
                capabilities:
                  drop:
                    - ALL
                readOnlyRootFilesystem: true
              volumeMounts:
                - mountPath: /tmp
                  name: tmp
          enableServiceLinks: false
          restartPolicy: Never
          securityContext:
            fsGroup: 65532
            fsGroupChangePolicy: OnRootMismatch
            runAsGroup: 65532
            runAsNonRoot: true
            runAsUser: 65532
            seccompProfile:
              type: RuntimeDefault
          serviceAccountName: nightly
          volumes:
            - emptyDir: {}
              name: tmp
      ttlSecondsAfterFinished: 604800
  schedule: 0 3 * * *
  startingDeadlineSeconds: 3600
  successfulJobsHistoryLimit: 7
  timeZone: Europe/Paris
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/name: on-hold
  name: on-hold
  namespace: scheduled
---
apiVersion: batch/v1
kind: CronJob
metadata:
  labels:
    app.kubernetes.io/name: on-hold
  name: on-hold
  namespace: scheduled
spec:
  concurrencyPolicy: Replace
  jobTemplate:
    spec:
      template:
        metadata:
          labels:
            app.kubernetes.io/name: on-hold
            cdk8s-workloads/workload: on-hold
        spec:
          automountServiceAccountToken: false
          containers:
            - command:
                - date
              image: busybox:1.37
              name: on-hold
              resources:
                limits:
                  memory: 512Mi
                requests:
                  cpu: 100m
                  memory: 128Mi
              securityContext:
                allowPrivilegeEscalation: false
                capabilities:
                  drop:
                    - ALL
                readOnlyRootFilesystem: true
              volumeMounts:
                - mountPath: /tmp
                  name: tmp
          enableServiceLinks: false
          restartPolicy: Never
          securityContext:
            fsGroup: 65532
            fsGroupChangePolicy: OnRootMismatch
            runAsGroup: 65532
            runAsNonRoot: true
            runAsUser: 65532
            seccompProfile:
              type: RuntimeDefault
          serviceAccountName: on-hold
          volumes:
            - emptyDir: {}
              name: tmp
  schedule: "*/15 * * * *"
  startingDeadlineSeconds: 600
  suspend: true
