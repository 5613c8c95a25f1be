apiVersion: v1
kind: Namespace
metadata:
  labels:
    pod-security.kubernetes.io/enforce: restricted
  name: permissions
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: settings
  namespace: permissions
data:
  owner: platform
immutable: false
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/name: inventory
  name: inventory
  namespace: permissions
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  labels:
    app.kubernetes.io/name: inventory
  name: inventory
  namespace: permissions
spec:
  egress:
    - ports:
        - port: 53
          protocol: UDP
        - port: 53
          protocol: TCP
    - ports:
        - port: 443
          protocol: TCP
        - port: 6443
          protocol: TCP
  podSelector:
    matchLabels:
      cdk8s-workloads/workload: inventory
  policyTypes:
    - Ingress
    - Egress
---
apiVersion: batch/v1
kind: CronJob
metadata:
  labels:
    app.kubernetes.io/name: inventory
  name: inventory
  namespace: permissions
spec:
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      template:
        metadata:
          labels:
            app.kubernetes.io/name: inventory
            cdk8s-workloads/workload: inventory
        spec:
          automountServiceAccountToken: true
          containers:
            - args:
                - get
                - pods,nodes
                - --cache-dir=/tmp
              image: registry.k8s.io/kubectl:v1.33.0
              name: inventory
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
          serviceAccountName: inventory
          volumes:
            - emptyDir: {}
              name: tmp
  schedule: "@hourly"
  startingDeadlineSeconds: 600
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  labels:
    app.kubernetes.io/name: inventory
  name: inventory
  namespace: permissions
rules:
  - apiGroups:
      - ""
    resources:
      - pods
    verbs:
      - get
      - list
  - apiGroups:
      - ""
    resourceNames:
      - settings
    resources:
      - configmaps
    verbs:
      - get
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  labels:
    app.kubernetes.io/name: inventory
  name: inventory
  namespace: permissions
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: inventory
subjects:
  - kind: ServiceAccount
    name: inventory
    namespace: permissions
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  labels:
    app.kubernetes.io/name: inventory
  name: permissions:inventory
rules:
  - apiGroups:
      - ""
    resources:
      - nodes
    verbs:
      - list
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  labels:
    app.kubernetes.io/name: inventory
  name: permissions:inventory
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: permissions:inventory
subjects:
  - kind: ServiceAccount
    name: inventory
    namespace: permissions
