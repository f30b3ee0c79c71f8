#lang racket
;; The big-step rules of `ml`, as far as `fib` needs them.
;; `racket ml.rkt N` builds the derivation of `fib N`, and counts its nodes.
(require redex/reduction-semantics)

(define-language ml
  (n ::= integer)
  (x f ::= variable-not-otherwise-mentioned))

(define-judgment-form ml
  #:mode (⇓ I I O)
  [--- "INT" (⇓ any_ρ n n)]
  [--- "VAR" (⇓ any_ρ x ,(hash-ref (term any_ρ) (term x)))]
  [(⇓ any_ρ any_1 n_1) (⇓ any_ρ any_2 n_2)
   --- "ADD" (⇓ any_ρ (add any_1 any_2) ,(+ (term n_1) (term n_2)))]
  [(⇓ any_ρ any_1 n_1) (⇓ any_ρ any_2 n_2)
   --- "SUB" (⇓ any_ρ (sub any_1 any_2) ,(- (term n_1) (term n_2)))]
  [(⇓ any_ρ any_1 n_1) (⇓ any_ρ any_2 n_2)
   --- "LT" (⇓ any_ρ (lt any_1 any_2) ,(< (term n_1) (term n_2)))]
  [(⇓ any_ρ any_1 #t) (⇓ any_ρ any_2 any_v)
   --- "IF-T" (⇓ any_ρ (if any_1 any_2 any_3) any_v)]
  [(⇓ any_ρ any_1 #f) (⇓ any_ρ any_3 any_v)
   --- "IF-F" (⇓ any_ρ (if any_1 any_2 any_3) any_v)]
  [(⇓ any_ρ any_1 (name any_f (closure f x any_e any_σ))) (⇓ any_ρ any_2 any_w)
   (⇓ ,(hash-set* (term any_σ) (term f) (term any_f) (term x) (term any_w)) any_e any_v)
   --- "APP-REC" (⇓ any_ρ (app any_1 any_2) any_v)]
  [(⇓ ,(hash-set (term any_ρ) (term f) (term (closure f x any_1 any_ρ))) any_2 any_v)
   --- "LET-REC" (⇓ any_ρ (rec f x any_1 any_2) any_v)])

(define (size d) (add1 (apply + (map size (derivation-subs d)))))

(module+ main
  ;; With its cache Redex would derive each `fib k` once, and share the trees.
  (caching-enabled? #f)
  (define limit (string->number (vector-ref (current-command-line-arguments) 0)))
  (define body '(if (lt k 2) k (add (app fib (sub k 1)) (app fib (sub k 2)))))
  (define tree (time (first (build-derivations (⇓ ,(hasheq) (rec fib k ,body (app fib ,limit)) any)))))
  (printf "~a nodes\n" (size tree)))
