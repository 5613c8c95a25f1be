apiVersion: v1
kind: Namespace
metadata:
  labels:
    pod-security.kubernetes.io/enforce: restricted
  name: batch
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/name: pi
  name: pi
  namespace: batch
---
apiVersion: batch/v1
kind: Job
metadata:
  labels:
    app.kubernetes.io/name: pi
  name: pi-2d9c7f62
  namespace: batch
spec:
  backoffLimit: 4
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pi
        cdk8s-workloads/workload: pi
    spec:
      automountServiceAccountToken: false
      containers:
        - command:
            - perl
            - -MMath::BigFloat
            - -le
            - print Math::BigFloat->bpi(2000)
          image: perl:5.40
          name: pi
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
      serviceAccountName: pi
      volumes:
        - emptyDir: {}
          name: tmp
  ttlSecondsAfterFinished: 100
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/name: six-runs
  name: six-runs
  namespace: batch
---
apiVersion: batch/v1
kind: Job
metadata:
  labels:
    app.kubernetes.io/name: six-runs
  name: six-runs-453b7e80
  namespace: batch
spec:
  activeDeadlineSeconds: 30
  completions: 6
  parallelism: 3
  template:
    metadata:
      labels:
        app.kubernetes.io/name: six-runs
        cdk8s-workloads/workload: six-runs
    spec:
      automountServiceAccountToken: false
      containers:
        - command:
            - sleep
            - "5"
          image: busybox:1.37
          name: six-runs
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
      restartPolicy: OnFailure
      securityContext:
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        runAsGroup: 65532
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile:
          type: RuntimeDefault
      serviceAccountName: six-runs
      volumes:
        - emptyDir: {}
          name: tmp
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/name: indexed
  name: indexed
  namespace: batch
---
apiVersion: batch/v1
kind: Job
metadata:
  labels:
    app.kubernetes.io/name: indexed
  name: indexed-708539cf
  namespace: batch
spec:
  backoffLimitPerIndex: 1
  completionMode: Indexed
  completions: 3
  template:
    metadata:
      labels:
        app.kubernetes.io/name: indexed
        cdk8s-workloads/workload: indexed
    spec:
      automountServiceAccountToken: false
      containers:
        - command:
            - sh
            - -c
            - echo "part $JOB_COMPLETION_INDEX" > /tmp/progress; sleep 2
          image: busybox:1.37
          name: indexed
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
      initContainers:
        - command:
            - sh
            - -c
            - trap exit TERM; tail -F /tmp/progress & wait
          image: busybox:1.37
          name: progress
          resources:
            limits:
              memory: 512Mi
            requests:
              cpu: 100m
              memory: 128Mi
          restartPolicy: Always
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop:
                - ALL
            readOnlyRootFilesystem: true
          volumeMounts:
            - mountPath: /tmp
              name: tmp
      restartPolicy: Never
      securityContext:
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        runAsGroup: 65532
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile:
          type: RuntimeDefault
      serviceAccountName: indexed
      volumes:
        - emptyDir: {}
          name: tmp
