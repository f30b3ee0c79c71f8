#lang racket
;; The big-step rules of `imp`, as far as the sum loop needs them.
;; `racket big-step.rkt N` builds the loop's derivation, and counts its nodes.
(require redex/reduction-semantics)

(define-language imp
  (n ::= integer)
  (x ::= variable-not-otherwise-mentioned))

(define-judgment-form imp
  #:mode (⇓ I I O)
  [--- "INT" (⇓ n any_σ n)]
  [--- "VAR" (⇓ x any_σ ,(hash-ref (term any_σ) (term x)))]
  [(⇓ any_1 any_σ n_1) (⇓ any_2 any_σ n_2)
   --- "ADD" (⇓ (add any_1 any_2) any_σ ,(+ (term n_1) (term n_2)))]
  [(⇓ any_1 any_σ n_1) (⇓ any_2 any_σ n_2)
   --- "LE" (⇓ (le any_1 any_2) any_σ ,(<= (term n_1) (term n_2)))]
  [(⇓ any_1 any_σ n)
   --- "ASSGN" (⇓ (set x any_1) any_σ ,(hash-set (term any_σ) (term x) (term n)))]
  [(⇓ any_1 any_σ any_τ) (⇓ any_2 any_τ any_υ)
   --- "SEQ" (⇓ (seq any_1 any_2) any_σ any_υ)]
  [(⇓ any_1 any_σ #t) (⇓ any_2 any_σ any_τ) (⇓ (while any_1 any_2) any_τ any_υ)
   --- "WHILE-T" (⇓ (while any_1 any_2) any_σ any_υ)]
  [(⇓ any_1 any_σ #f)
   --- "WHILE-F" (⇓ (while any_1 any_2) any_σ any_σ)])

(define (size d) (add1 (apply + (map size (derivation-subs d)))))

(module+ main
  (define limit (string->number (vector-ref (current-command-line-arguments) 0)))
  (define sum '(seq (set s 0) (seq (set i 1) (while (le i k) (seq (set s (add s i)) (set i (add i 1)))))))
  (define tree (time (first (build-derivations (⇓ ,sum ,(hasheq 'k limit) any)))))
  (printf "~a nodes\n" (size tree)))
