apiVersion: v2
name: inlay
description: An API gateway that adds embedding to REST services
type: application
version: 0.2.0
appVersion: 0.1.0
kubeVersion: ">=1.23.0-0"
